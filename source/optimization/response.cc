#include <saiga/analytic/platform.h>
#include <saiga/optimization/response.h>
#include <saiga/scan/beam_profile.h>

#include "scan/emitter.h"

namespace saiga
{
  void
  Response::linearize()
  {
    // The share by which the power is raised, to see how a calibrated source follows it.
    constexpr double nudge = 0.01;

    const Emitter emitter(setup.path, sweep.beam, setup.laser);
    sums.assign(1, {});
    sources.clear();
    for (const Segment &segment : sweep.segments)
      {
        const Move &move     = setup.path.beams[sweep.beam].moves[segment.move];
        Move        stronger = move;
        stronger.power *= 1 + nudge;
        const double duration = segment.end - segment.start,
                     energy   = duration * emitter.absorbed_power(move),
                     more     = std::max(duration * emitter.absorbed_power(stronger) / energy - 1,
                                     nudge / 10);
        const Pulse pulse     = emitter.pulse(move, move.start, energy);
        sources.push_back(
          {std::pow((finest_radius(pulse) + excess_reach(pulse, 2).x) / 2, 2),
           std::pow(depth_of(pulse) / 2, 2),
           (depth_of(emitter.pulse(stronger, move.start, energy)) / depth_of(pulse) - 1) / more});

        const Vec3 at = segment.middle - sweep.segments[0].middle, way = segment.chord;
        Moments    sum = sums.back();
        sum.energy += energy;
        sum.time += energy * (segment.start + segment.end) / 2;
        sum.x += energy * at.x;
        sum.y += energy * at.y;
        sum.xx += energy * (at.x * at.x + way.x * way.x / 12);
        sum.xy += energy * (at.x * at.y + way.x * way.y / 12);
        sum.yy += energy * (at.y * at.y + way.y * way.y / 12);
        sum.slope += energy * more / (nudge * move.power);
        sums.push_back(sum);
      }
  }

  std::size_t
  Response::n_begun(const std::size_t number) const
  {
    std::size_t count = number + 1;
    while (count < sweep.segments.size() &&
           layer.start + sweep.segments[count].start < gauges[number].time)
      ++count;
    return count;
  }

  double
  Response::terms(const std::size_t number, std::vector<Term> &found) const
  {
    // A run has this share of the number of segments that are younger.
    constexpr double growth = 0.2;
    // What the model misses is laid on the old heat first, since that has met the most walls. Heat
    // is half old once its σ has this many depths. The factors on it, and then on all heat, are
    // bounded, so that heat from other lasers cannot stall the iteration.
    constexpr double old_sigma = 1.5;
    constexpr Range  on_old{0.2, 4}, on_all{0.5, 2};

    const Gauge   &gauge = gauges[number];
    const Platform platform{layer.top - setup.part->bottom()};
    const double   time  = gauge.time - layer.start;
    const Vec3     point = gauge.point - sweep.segments[0].middle;

    found.clear();
    std::vector<double> oldness;
    double              all = 0, old = 0;
    for (std::size_t begun = n_begun(number), past = begun, first = 0; past > 0; past = first)
      {
        first = past - std::clamp<std::size_t>(std::size_t(growth * double(begun - past)), 1, past);
        const double energy = sums[past].energy - sums[first].energy;
        const auto   mean   = [&](const double Moments::*const member) {
          return (sums[past].*member - sums[first].*member) / energy;
        };

        // The youngest segment may not be over.
        const Segment &last   = sweep.segments[past - 1];
        const Source  &source = sources[past - 1];
        const double   share  = std::min((time - last.start) / (last.end - last.start), 1.),
                     age      = share < 1 ? (time - last.start) / 2 : time - mean(&Moments::time),
                     gained = 2 * setup.material.diffusivity() * age, down = gained + source.down;
        if (down > platform.drained_variance())
          break;

        const double x = mean(&Moments::x), y = mean(&Moments::y),
                     xx = gained + source.across + std::max(mean(&Moments::xx) - x * x, 0.),
                     yy = gained + source.across + std::max(mean(&Moments::yy) - y * y, 0.),
                     xy = mean(&Moments::xy) - x * y, determinant = xx * yy - xy * xy,
                     dx = point.x - x, dy = point.y - y;
        double vertical = 0;
        platform.for_each_image(
          down, gauge.depth, gauge.depth, [&](const double shift, const double sign) {
            vertical += sign * std::exp(-std::pow(gauge.depth + shift, 2) / (2 * down));
          });
        const double value =
          2 * share * std::max(vertical, 0.) *
          std::exp(-(yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / (2 * determinant)) /
          (setup.material.heat_capacity() * std::sqrt(std::pow(2 * pi, 3) * determinant * down));

        const double by_depth = source.down / down * (gauge.depth * gauge.depth / down - 1);
        found.push_back({first, past, value * (1 + source.depth_exponent * by_depth)});
        oldness.push_back(gained / (gained + std::pow(old_sigma * gauge.depth, 2)));
        all += value * energy;
        old += value * energy * oldness.back();
      }
    if (!gauge.rise || !(old > 0))
      return gauge.background + all;

    const double rise   = *gauge.rise - gauge.background,
                 more   = std::clamp(1 + (rise - all) / old, on_old.least, on_old.most) - 1,
                 factor = std::clamp(rise / (all + more * old), on_all.least, on_all.most);
    for (std::size_t t = 0; t < found.size(); ++t)
      found[t].gain *= factor * (1 + more * oldness[t]);
    return *gauge.rise;
  }
} // namespace saiga
