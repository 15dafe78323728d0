#include "crossings.h"

#include <saiga/scan/moves.h>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// As a share of the span. No peak is sought between readings that are closer in time, and a
    /// shorter pause is no break in the light.
    constexpr double shortest_share = 1e-3;

    /// A reading: how far the temperature is above the level, and its rate.
    struct Excess
    {
      double time, excess, rate;
    };

    /// Where the cubic through two readings passes the @p level. It is fitted to the logarithm of
    /// the temperature, which is far less steep.
    double
    guess_root(const Excess &a, const Excess &b, const double level)
    {
      // A temperature counts as at least this share of the level, so that it has a logarithm.
      constexpr double coldest = 1e-2;
      // Newton's method on the cubic starts this share of the bracket off its ends, where the slope
      // may vanish. A few steps do, since the caller checks the guess with a reading.
      constexpr double end_margin = 0.05;
      constexpr int    n_steps    = 4;

      const double length = b.time - a.time, at_a = std::max(a.excess + level, coldest * level),
                   at_b  = std::max(b.excess + level, coldest * level);
      const double first = std::log(at_a / level), change = std::log(at_b / level) - first,
                   bend_a = length * a.rate / at_a - change,
                   bend_b = change - length * b.rate / at_b;
      double low = 0, high = 1, s = std::clamp(-first / change, end_margin, 1 - end_margin);
      for (int i = 0; i < n_steps; ++i)
        {
          const double bend  = bend_a + s * (bend_b - bend_a),
                       value = first + s * (change + (1 - s) * bend),
                       slope = change + (1 - 2 * s) * bend + s * (1 - s) * (bend_b - bend_a);
          ((value >= 0) == (first >= 0) ? low : high) = s;
          s -= value / slope;
          s = s >= low && s <= high ? s : (low + high) / 2;
        }
      return a.time + s * length;
    }

    /// Goes through a span with one point.
    struct PointWalk
    {
      Course                               &course;
      double                                level, shortest;
      bool                                  is_above;
      Excess                                last{};
      std::vector<CrossingSearch::Crossing> crossings{};

      void
      start_at(const double start)
      {
        last = read(start);
        // A new layer, or a point that was out of sight, may be far on the wrong side.
        if ((last.excess >= 0) != is_above &&
            ((last.rate > 0) != is_above || last.excess > largest_jump * level))
          cross({start});
      }

      void
      go_to(const double time)
      {
        const Excess next = read(time);
        search(last, next);
        if ((next.excess >= 0) != is_above && (next.rate > 0) != is_above)
          cross({time, !is_above});
        last = next;
      }

      /// As shares of the level. A change of window may make T̂ jump by `largest_jump`, so a point
      /// that starts further above the level has passed it whatever its rate. A hidden peak is not
      /// sought if it could pass the level only by less than `least_peak`. A crossing is found to
      /// the `tolerance`.
      static constexpr double largest_jump = 0.02, least_peak = 1e-3, tolerance = 1e-4;

      Excess
      read(const double time) const
      {
        const Course::Reading reading = course.at(time);
        return {time, reading.temperature() - level, reading.rate};
      }

      void
      cross(const CrossingSearch::Crossing &crossing)
      {
        crossings.push_back(crossing);
        is_above = !is_above;
      }

      void
      search(const Excess &a, const Excess &b)
      {
        // A reading between two others keeps this share of the way off each, so that the search
        // shrinks.
        constexpr double end_margin = 0.25;

        if ((a.excess >= 0) != (b.excess >= 0))
          {
            if ((b.excess >= 0) != is_above)
              if (const Excess found = root(a, b); (found.rate > 0) != is_above)
                cross({found.time});
            return;
          }

        // A peak or a dip may hide in between. It cannot pass the point where the tangents meet.
        const double length = b.time - a.time, toward = a.excess < 0 ? 1 : -1;
        if (toward * a.rate <= 0 || toward * b.rate >= 0 || length < shortest)
          return;
        const double meeting =
          std::clamp((b.excess - a.excess - b.rate * length) / (a.rate - b.rate),
                     end_margin * length,
                     (1 - end_margin) * length);
        if (std::max(toward * (a.excess + a.rate * meeting),
                     toward * (b.excess - b.rate * (length - meeting))) < least_peak * level)
          return;
        const Excess middle = read(a.time + meeting);
        search(a, middle);
        search(middle, b);
      }

      /// Ends with a step of Newton's method as soon as that is safe. The bracket may also close on
      /// a jump.
      Excess
      root(Excess a, Excess b) const
      {
        // The first readings follow the cubic. If those have not found the crossing it is likely a
        // jump, and the bracket is halved down to this share of the shortest time.
        constexpr double narrowest     = 1e-2;
        constexpr int    most_readings = 40, n_guesses = 4;
        // Newton's step is trusted only from a reading within this many tolerances of the level.
        constexpr double newtons_reach = 50;

        const bool is_upward = b.excess >= 0;
        for (int i = 0; b.time - a.time > narrowest * shortest && i < most_readings; ++i)
          {
            const Excess middle =
              read(i < n_guesses ? guess_root(a, b, level) : (a.time + b.time) / 2);
            const Excess &nearer = middle.time - a.time < b.time - middle.time ? a : b;
            const double  step = -middle.excess / middle.rate, time = middle.time + step,
                         way = std::abs(nearer.time - middle.time);
            if ((middle.rate > 0) == is_upward && time >= a.time && time <= b.time &&
                std::abs(middle.excess) < newtons_reach * tolerance * level &&
                std::abs(nearer.rate - middle.rate) * step * step <= tolerance * level * way)
              return {time, 0, middle.rate};
            ((middle.excess >= 0) == is_upward ? b : a) = middle;
          }
        return b;
      }
    };
  } // namespace

  CrossingSearch::CrossingSearch(const Process &process,
                                 const double   start,
                                 const double   end,
                                 const double   level)
    : start(start)
    , end(end)
    , level(level)
  {
    // A span that is shorter than this many slacks of the time is an instant, and needs no
    // waypoints.
    constexpr double least_slacks = 1e3;

    for (const Beam &beam : process.path.beams)
      if (end - start > least_slacks * time_slack(end))
        add_waypoints(beam.moves_between(2 * start - end, end),
                      spot_radius_of(beam, process.laser),
                      process.material.diffusivity());
    sort_by(waypoints, &Waypoint::time);
  }

  void
  CrossingSearch::add_waypoints(const std::vector<Move> &moves,
                                const double             radius,
                                const double             diffusivity)
  {
    // A change of power by more than this share is a break in the light, like a pause or a jump.
    constexpr double power_jump = 0.1;
    // A slow or standing beam still heats its surroundings, so it gets this many waypoints a span.
    constexpr double least_waypoints = 8;
    // When the light ends, the heat's front is taken to move at the root of this times α over its
    // age. It is generous, so that no point is read too late.
    constexpr double front_factor = 16;

    const auto add = [&](const double time, const Vec3 &position, const double speed) {
      if (time > start && time < end)
        waypoints.push_back({time, position, speed});
    };
    const auto is_break = [&](const Move &a, const Move &b) {
      return b.start - a.end > shortest_share * (end - start) || norm(b.from - a.to) > radius ||
             std::abs(b.power - a.power) > power_jump * a.power;
    };

    double last = start;
    for (auto move = moves.begin(); move != moves.end(); ++move)
      {
        // Every point is read where the light changes, and those nearby for each spot radius.
        if (move == moves.begin() || is_break(move[-1], *move))
          add(move->start, move->from, infinity);
        const double speed = std::max(speed_of(*move), least_waypoints * radius / (end - start));
        for (last = std::max(last, move->start - radius / speed);
             last + radius / speed < move->end;)
          {
            last += radius / speed;
            add(last, move->at(last), speed);
          }

        const bool is_last = move + 1 == moves.end();
        if (!is_last && !is_break(*move, move[1]))
          continue;
        add(move->end, move->to, infinity);
        // The heat goes on spreading from there.
        for (int doublings = 0;; ++doublings)
          {
            const double delay = std::ldexp(radius * radius / (4 * diffusivity), doublings);
            if (move->end + delay >= (is_last ? end : move[1].start))
              break;
            add(move->end + delay, move->to, std::sqrt(front_factor * diffusivity / delay));
          }
      }
  }

  std::vector<CrossingSearch::Crossing>
  CrossingSearch::at(const Vec3 &point, Course &course, const bool was_above) const
  {
    // A point is read again whenever the beam may have covered half of its distance. The
    // temperature changes on that scale, so a cubic can follow it in between.
    constexpr double readings_per_distance = 2;

    PointWalk walk{course, level, shortest_share * (end - start), was_above};
    walk.start_at(start);
    for (const auto &[time, position, speed] : waypoints)
      if (const double way = readings_per_distance * speed * (time - walk.last.time);
          time > walk.last.time && way * way >= dot(position - point, position - point))
        walk.go_to(time);
    if (end > walk.last.time)
      walk.go_to(end);
    return std::move(walk.crossings);
  }
} // namespace saiga
