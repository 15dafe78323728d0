#include <saiga/analytic/continuous_beam.h>
#include <saiga/base/gauss.h>

#include <boost/range/algorithm_ext/erase.hpp>

#include "scan/emitter.h"

namespace saiga
{
  ContinuousBeam::Takeover
  ContinuousBeam::Takeover::before(const double       start,
                                   const PulseTrains &trains,
                                   const int          layer,
                                   const double       since,
                                   const bool         for_rates)
  {
    // A laser's own pulses put half of one pulse's energy at the start of a stroke instead of its
    // end. After this many intervals, that is lost in the rest.
    constexpr double long_lead = 1000;
    // Those of a continuous beam are right after a few. This many take about a streak's place.
    constexpr double short_lead = 64;
    // In intervals. The beam takes over this much early, so that rounding cannot decide about a
    // pulse that fires at that very time.
    constexpr double margin = 1e-3;

    const double interval = trains.interval, layer_start = trains.path.layers[layer].start,
                 lead = for_rates ? long_lead * trains.laser.pulse_interval : short_lead * interval,
                 cut  = std::max({since, layer_start, start - lead}) - margin * interval;
    if (cut < layer_start)
      return {cut, std::vector(trains.path.beams.size(), layer_start)};

    // A pulse stands for the half interval on either side of it.
    Takeover found{cut, std::vector(trains.path.beams.size(), cut + interval / 2)};
    for (const PulseTrain &train : trains.during(cut, cut + interval))
      found.by_beam[train.first.beam] =
        std::min(found.by_beam[train.first.beam], train.first.time - train.interval / 2);
    return found;
  }

  /// Cooling rates are derivatives, so no group is longer than its σ.
  ContinuousBeam::ContinuousBeam(const PulseTrains &trains,
                                 const Material    &material,
                                 const Platform    &platform,
                                 const Takeover    &takeover,
                                 const double       start,
                                 const double       end,
                                 const double       given_length,
                                 const Youngest     youngest)
    : cut(takeover.time)
    , material(material)
    , platform(platform)
    , start(start)
    , end(end)
    , merge_length(std::min(given_length, 1.))
    , piece(infinity)
  {
    for (std::size_t number = 0; number < trains.path.beams.size(); ++number)
      for (const Move &move : trains.path.beams[number].moves_between(
             takeover.by_beam.empty() ? cut : takeover.by_beam[number], end))
        if (const double power = trains.emitter(number).absorbed_power(move);
            move.end > move.start && power > 0)
          {
            strokes.push_back({move,
                               (move.to - move.from) / (move.end - move.start),
                               trains.emitter(number).pulse(move, move.start, power)});
            piece = std::min(piece, merge_length * longest_piece(strokes.back()));
          }
    origin = youngest == Youngest::pulses ? end : std::max(start - piece, cut);

    std::vector<PulseTrain> fine;
    for (const Stroke &stroke : strokes)
      append_train(stroke, stroke.move.start, std::min(stroke.move.end, origin), fine);
    older.emplace(std::move(fine), material, merge_length, platform.depth);
    boost::remove_erase_if(strokes,
                           [&](const Stroke &stroke) { return stroke.move.end <= origin; });
  }

  std::vector<Pulse>
  ContinuousBeam::released(const PulseTrains &trains,
                           const Material    &material,
                           const double       start,
                           const double       end)
  {
    const Vec3 far{infinity, infinity, infinity};
    return ContinuousBeam(
             trains, material, Platform::far_below(), {start}, end, end, 1, Youngest::pulses)
      .pulses_near({-1 * far, far});
  }

  /// One Gauss rule in time covers a piece, so the field must not change too much in it. The beam
  /// moves at most twice as far as heat spreads, and the spot's σ² has a limit too.
  double
  ContinuousBeam::longest_piece(const Stroke &stroke) const
  {
    // The factor by which the spot's σ² may grow in a piece. This limits the pieces of a slow beam.
    constexpr double most_variance_growth = 50;

    const double alpha = material.diffusivity(), radius = finest_radius(stroke.second),
                 square = std::min(dot(stroke.velocity, stroke.velocity), most_speed * most_speed);
    return std::min(
      most_variance_growth * radius * radius / (8 * alpha),
      square > 0 ? (4 * alpha + std::sqrt(16 * alpha * alpha + square * radius * radius)) / square :
                   infinity);
  }

  double
  ContinuousBeam::settled_at(const double time) const
  {
    const double pieces = std::floor((std::min(time, end) - origin) / piece) - 1;
    return pieces > 0 ? origin + pieces * piece : origin;
  }

  void
  ContinuousBeam::append_train(const Stroke            &stroke,
                               const double             from,
                               const double             to,
                               std::vector<PulseTrain> &all) const
  {
    // The tree merges a train into Gauss points, so a fine one costs no more than a coarse one.
    constexpr double pairs_per_piece = 128;

    if (to <= from)
      return;
    const double count = 2 * std::ceil(pairs_per_piece * (to - from) / piece),
                 step  = (to - from) / count;
    all.push_back(
      {stroke.pulse(from + step / 2, step), step * stroke.velocity, step, std::int64_t(count)});
  }

  void
  ContinuousBeam::append_points(const Stroke       &stroke,
                                const double        from,
                                const double        to,
                                std::vector<Pulse> &all) const
  {
    // The Gauss points of a piece. They count only once they are a piece old, when their field
    // changes slowly enough for so few.
    constexpr int points_per_piece = 3;

    for (auto n = std::int64_t((from - origin) / piece); origin + double(n) * piece < to; ++n)
      if (const double first = std::max(from, origin + double(n) * piece),
          length             = std::min(to, origin + double(n + 1) * piece) - first;
          length > 0)
        for (const auto &[x, weight] : gauss_rule(points_per_piece))
          append_spots(stroke.pulse(first + x * length, weight * length),
                       2 * material.diffusivity() * piece,
                       all);
  }

  /// Only the heat that a streak can bring into the region must be cut where the pieces are. The
  /// rest merges, so a long span costs little more than a short one.
  std::vector<Pulse>
  ContinuousBeam::pulses_near(const Box &region) const
  {
    const double drained = platform.drained_variance(), last = settled_at(end),
                 sigmas     = std::sqrt(PulseTree::squared_reach);
    std::vector<Pulse> near = older->pulses_near(region, start, end, drained);
    if (last == origin)
      return near;

    std::vector<PulseTrain> far;
    for (const Stroke &stroke : strokes)
      {
        const double from   = std::max(stroke.move.start, origin),
                     to     = std::min(stroke.move.end, last),
                     way    = sigmas * std::sqrt(std::pow(finest_radius(stroke.second) / 2, 2) +
                                              4 * material.diffusivity() * piece);
        const Vec3   reach  = Vec3{way, way, way} + excess_reach(stroke.second, sigmas);
        const auto   close  = stroke.move.from.z < region.upper.z + reach.z ?
                                stroke.move.within({region.lower - reach, region.upper + reach}) :
                                std::nullopt;
        const double enters = close ? std::min(std::max(close->start, from), to) : to,
                     leaves = close ? std::min(std::max(close->end, from), to) : to;
        append_train(stroke, from, enters, far);
        append_points(stroke, enters, leaves, near);
        append_train(stroke, std::max(leaves, from), to, far);
      }
    for (const Pulse &pulse : PulseTree(std::move(far), material, merge_length, platform.depth)
                                .pulses_near(region, start, end, drained))
      near.push_back(pulse);
    return near;
  }

  Sample
  ContinuousBeam::streak_of(const Stroke &stroke,
                            const Spot   &spot,
                            const Vec3   &point,
                            const double  time,
                            const double  settled) const
  {
    // A streak is tested by its middle, and its ends lie nearer or further. So it has this many
    // times the squared reach of a pulse.
    constexpr double reach_factor = 2;

    const Move  &move  = stroke.move;
    const double alpha = material.diffusivity(), head = head_start(spot.radius, material),
                 power = spot.share * stroke.second.energy;
    Streak       streak{point - spot.offset - move.from - (time - move.start) * stroke.velocity,
                  stroke.velocity,
                  std::max(time - move.end, 0.),
                  0,
                  head,
                  0};
    const double below_top = -streak.offset.z;

    Sample     sum;
    const auto add_slice = [&](const double centre, const double share, const double slice_depth) {
      const double deep       = head_start(slice_depth, material);
      streak.extra_head_start = deep - head;
      streak.oldest           = std::min(time - std::max(move.start, settled),
                               platform.drained_variance() / (2 * alpha) - deep);

      const double across = 2 * alpha * (streak.oldest + head),
                   down = 2 * alpha * (streak.oldest + deep), depth = below_top + centre;
      const Vec3 middle = streak.offset + (streak.youngest + streak.oldest) / 2 * stroke.velocity;
      if (streak.oldest <= streak.youngest ||
          (middle.x * middle.x + middle.y * middle.y) / across + depth * depth / down >
            reach_factor * PulseTree::squared_reach)
        return;
      platform.for_each_image(down, depth, depth, [&](const double shift, const double sign) {
        streak.offset.z = -depth - shift;
        streak.power    = sign * share * power;
        sum             = sum + field_of(streak, material);
      });
    };
    platform.for_each_slice(
      depth_of(stroke.second), 2 * alpha * streak.youngest, platform.rough_variance(), add_slice);
    return sum;
  }

  Sample
  ContinuousBeam::at(const NearPulses &fixed,
                     const Vec3       &point,
                     const double      time,
                     const bool        with_gradient) const
  {
    const double settled = settled_at(time);

    Sample sum = fixed.sum(point, time, settled, with_gradient);
    for (const Stroke &stroke : strokes)
      if (stroke.move.start >= time || stroke.move.end <= settled)
        continue;
      else if (const BeamProfile *const profile = stroke.second.profile)
        for (const Spot &spot :
             profile->spots(2 * material.diffusivity() * (time - stroke.move.end)))
          sum = sum + streak_of(stroke, spot, point, time, settled);
      else
        sum = sum + streak_of(stroke, {{}, stroke.second.spot_radius, 1}, point, time, settled);
    return sum;
  }
} // namespace saiga
