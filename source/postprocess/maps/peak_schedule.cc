#include "peak_schedule.h"

#include <saiga/analytic/gaussians.h>
#include <saiga/scan/moves.h>

#include "geometry/polylines.h"
#include "scan/emitter.h"

namespace saiga
{
  namespace
  {
    /// A beam's own light counts out to this many spot radii, or three σ.
    constexpr double lit_radii = 1.5;

    /// A pulse that is not round is a body of round ones, which reaches this many σ.
    constexpr double body_sigmas = 2;

    /// Whether the heat drops at the end of a @p move, which has this @p next one or null.
    bool
    stops(const Move &move, const Move *const next)
    {
      constexpr double little_change = 1.1;

      return next == nullptr || !are_joined(move, *next) ||
             little_change * next->power < move.power ||
             speed_of(*next) > little_change * speed_of(move);
    }
  } // namespace

  /// Appends the times of one pass at one point.
  struct PeakSchedule::Collector
  {
    const PeakSchedule  &schedule;
    const Pass          &pass;
    const Vec3          &point;
    const Rows *const    rows;
    std::vector<double> &times;

    const Move  &move     = *pass.move;
    const Pulse  pulse    = schedule.trains.emitter(pass.beam).pulse(move, move.start, 0);
    const Vec3   body     = excess_reach(pulse, body_sigmas);
    const double radius   = finest_radius(pulse),
                 interval = schedule.trains.laser.is_continuous ? 0 : schedule.trains.interval;

    void
    add()
    {
      const Vec3   nearest = nearest_on_segment(point, move.from, move.to);
      const double speed   = speed_of(move);
      if (speed > 0)
        {
          // Under the beam the temperature changes as fast as that moves, and around it no faster.
          const Arrival arrival = arrival_from(nearest);
          const double  passing = move.start + norm(nearest - move.from) / speed,
                       crossing = std::max(arrival.gap, radius) / speed;
          if (arrival.is_lit)
            add_times(arrival,
                      passing - body.x / speed,
                      std::min(passing + (body.x + lit_radii * radius) / speed, move.end),
                      radius / speed,
                      false);
          add_times(arrival,
                    passing,
                    std::max(passing + arrival.latest, std::min(passing + crossing, move.end)),
                    std::max(arrival.delay, crossing),
                    true);
        }

      // A beam that goes out further away has given the point its peak before.
      constexpr double further = 1.5;
      if ((pass.stops || speed == 0) &&
          norm(point - move.to) <= further * (norm(point - nearest) + body.x + radius))
        {
          const Arrival arrival = arrival_from(move.to);
          if (arrival.is_lit && (interval == 0 || rows != nullptr))
            times.push_back(move.end);
          add_times(arrival, move.end, move.end + arrival.latest, arrival.delay, true);
        }
    }

    /// How the heat from one place comes to the point. From a distance d, it peaks between d²/6α
    /// and d²/2α later, and is as broad.
    struct Arrival
    {
      /// From the pulse's body.
      double gap;
      double delay, latest;
      bool   is_lit;
    };

    Arrival
    arrival_from(const Vec3 &place) const
    {
      const Vec3   ray   = point - place;
      const double alpha = schedule.process.material.diffusivity(),
                   gap   = std::hypot(std::max(std::hypot(ray.x, ray.y) - body.x, 0.),
                                    std::max(std::abs(ray.z) - body.z, 0.));
      return {gap,
              (gap * gap + radius * radius / 4) / (4 * alpha),
              std::pow(norm(ray) + body.x, 2) / (2 * alpha),
              gap < lit_radii * radius};
    }

    /// Covers the span @p from one time @p to another, in which the temperature changes within the
    /// time @p scale. Heat that @p spreads changes ever more slowly, and rows follow its fall until
    /// the usual ones suffice.
    void
    add_times(const Arrival &arrival, double from, double to, double scale, const bool spreads)
    {
      // Each pulse has a peak of its own where its heat arrives within so many intervals.
      constexpr double distinct = 3;
      // Times between pulses are at least this share of their interval apart.
      constexpr double least_share = 1. / 16;
      // In s. Steps are this times a power of two, so that they print well, and runs with and
      // without pulses share rows. The peak of pulses alone is sought among their times.
      constexpr double round_step = 1e-4;

      const double unit = interval > 0 && rows == nullptr ? interval : round_step,
                   least =
                     std::max((rows != nullptr ? least_share : 1) * interval, time_slack(move.end));
      if (arrival.delay < distinct * interval)
        {
          from -= interval;
          to += interval;
          scale = std::min(scale, arrival.delay);
        }
      if (spreads && rows != nullptr)
        to = std::max(to + arrival.latest, from + schedule.density * rows->usual_interval);

      const double origin = from;
      for (double time = -infinity; time < std::min(to, schedule.end);)
        {
          const double wanted = std::max(scale, spreads ? time - origin : 0) / schedule.density,
                       step   = std::ldexp(unit, std::ilogb(std::max(wanted, least) / unit));
          if (rows != nullptr && wanted >= rows->interval)
            return;
          time =
            step * (time == -infinity ? std::floor(from / step) : std::floor(time / step + 1.25));
          add_time(time, arrival.is_lit || step <= interval);
        }
    }

    /// Where pulses are @p felt, the temperature is highest just as one fires.
    void
    add_time(double time, const bool felt)
    {
      if (interval > 0 && felt)
        for (const PulseTrain &train :
             schedule.trains.during(time - interval / 2, time + interval / 2))
          if (train.first.beam == int(pass.beam))
            (rows != nullptr ? times.emplace_back() : time) = train.first.time;
      if (time >= move.start - interval)
        times.push_back(time);
    }
  };

  /// A peak that changes within the time τ bends by at most 3.4/τ² of itself, and most by 1/τ².
  PeakSchedule::PeakSchedule(const Process     &process,
                             const PulseTrains &trains,
                             const int          layer,
                             const double       miss)
    : process(process)
    , trains(trains)
    , density(std::sqrt(3.4 / 8 / miss))
    , start(process.path.layers[layer].start)
    , end(process.end_of_layer(layer))
    , dark(start)
    , is_last(layer + 1 == process.n_layers())
    , radius(process.least_spot_radius())
  {
    for (std::size_t beam = 0; beam < process.path.beams.size(); ++beam)
      for (const Move &move :
           moves_during(process.path.beams[beam], start, end + (is_last ? time_slack(end) : 0)))
        {
          const Move *const next =
            &move == &process.path.beams[beam].moves.back() ? nullptr : &move + 1;
          const double strength =
            move.power / (speed_of(move) + process.material.diffusivity() / radius);
          passes.push_back({&move, beam, stops(move, next), strength});
          dark              = std::max(dark, std::min(move.end, end));
          most_strength     = std::max(most_strength, strength);
          const Pulse pulse = trains.emitter(beam).pulse(move, move.start, 0);
          widest            = std::max(widest, norm(excess_reach(pulse, body_sigmas)));
          most_lit          = std::max(most_lit, lit_radii * finest_radius(pulse));
        }
    tree = tree_of(passes, [](const Pass &pass) {
      return box_of(Outline::Edge{pass.move->from, pass.move->to});
    });
  }

  /// The hottest pass need not be the nearest, since earlier ones leave heat, and others may be
  /// stronger. A pass's peak falls with the square of its distance.
  std::vector<double>
  PeakSchedule::times(const Vec3 &point, const Rows *const rows) const
  {
    // Passes count up to so many times the nearest's distance, and so many spot radii more.
    constexpr double for_peak = 1.5, for_rows = 2, spare_radii = 0.5;
    // Times stay this many slacks before the end, or they would count for the next layer. Only a
    // row at the end of the run is worth a scene of its own.
    constexpr double end_margin = 4;
    // Beyond this many spot radii from the path, the heat of the whole layer may count for more
    // than that of a pass. Such a point is also read at even intervals of the lit time.
    constexpr double far_radii = 5;
    constexpr int    n_even    = 8;

    const double reach_factor = rows != nullptr ? for_rows : for_peak,
                 reach = rows != nullptr ? std::sqrt(4 * process.material.diffusivity() * density *
                                                     rows->usual_interval) +
                                             most_lit :
                                           0,
                 last  = is_last && rows != nullptr ?
                           end :
                           std::max(start, end - end_margin * time_slack(end));
    // To the part of a pass that is made before the end.
    const auto distance = [&](const int pass) {
      const Move &move = *passes[pass].move;
      return norm(point -
                  nearest_on_segment(point, move.from, move.end > end ? move.at(end) : move.to));
    };
    const Box  here{point, point};
    const auto nearest  = tree.nearest(here, distance);
    const auto reach_of = [&](const double own) {
      const double ratio = own / passes[nearest.item].strength;
      return widest + std::max(reach,
                               (reach_factor * nearest.distance + spare_radii * radius) *
                                 std::sqrt(ratio > 1 ? ratio : 1));
    };

    std::vector<double> found;
    if (!passes.empty())
      tree.for_each_near(here, reach_of(most_strength), [&](const int p) {
        if (distance(p) <= reach_of(passes[p].strength))
          Collector{*this, passes[p], point, rows, found}.add();
      });
    for (int i = 0; i <= n_even && nearest.distance > far_radii * radius && rows == nullptr; ++i)
      found.push_back(start + (dark - start) * i / n_even);

    for (double &time : found)
      time = std::clamp(time, start, last);
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }
} // namespace saiga
