#include "peak_schedule.h"

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  PeakSchedule::PeakSchedule(const Process &process, const PulseTrains &trains, const int layer)
    : process(process)
    , trains(trains)
    , moves(process.moves_of_layer(layer))
    , start(process.path.layers[layer].start)
    , end(process.end_of_layer(layer))
    , dark(start)
  {
    std::vector<Box> boxes(moves.size());
    for (std::size_t m = 0; m < moves.size(); ++m)
      {
        boxes[m].add(moves[m].from);
        boxes[m].add(moves[m].to);
        dark = std::max(dark, moves[m].end);
      }
    tree = BoxTree(boxes);
  }

  /// The heat of a pass at a distance d peaks between d²/6α and d²/2α later, and is as broad.
  void
  PeakSchedule::add_pass(const Move          &move,
                         const Vec3          &point,
                         const double         density,
                         const double         sparse,
                         std::vector<double> &times) const
  {
    // Times run from the pass to this many times d²/4α, which covers the peak of a fast beam. A few
    // more make up for rounding them to multiples of the step.
    constexpr double covered_delays = 1.5;
    constexpr int    spare_times    = 3;

    const Vec3   nearest = nearest_on_segment(point, move.from, move.to);
    const double length = norm(move.to - move.from), distance = norm(point - nearest),
                 interval = process.laser.pulse_interval;
    const double passing =
      length > 0 ? move.start + (move.end - move.start) * norm(nearest - move.from) / length :
                   move.end;
    const double delay = (distance * distance + std::pow(process.least_spot_radius(), 2)) /
                         (4 * process.material.diffusivity());
    const double step =
      interval * std::exp2(std::max(0., std::floor(std::log2(delay / density / interval))));

    for (int i = 0, n = int(covered_delays * delay / step) + spare_times; i < n && step < sparse;
         ++i)
      {
        double &time = times.emplace_back((std::floor(passing / step) + i) * step);
        if (step > interval)
          continue;
        // Under the beam, the temperature is highest just as a pulse fires.
        for (const PulseTrain &train : trains.during(time - interval / 2, time + interval / 2))
          if (norm(train.first.position - point) <
              distance + (n + 1) * norm(train.advance) + train.first.spot_radius)
            time = train.first.time;
      }
  }

  std::vector<double>
  PeakSchedule::times(const Vec3 &point, const double density, const double sparse) const
  {
    // The hottest pass need not be the nearest, since earlier ones leave heat. So all count up to
    // this many times the nearest's distance, and so many spot radii more.
    constexpr double reach_factor = 1.5, spare_radii = 0.5;
    // Beyond this many spot radii from the path, the heat of the whole layer may count for more
    // than that of a pass. Such a point is also read at even intervals of the lit time.
    constexpr double far_radii = 5;
    constexpr int    n_even    = 8;
    // Times stay this many slacks before the layer's end, or they would count for the next layer.
    constexpr double end_margin = 4;

    const Box  here{point, point};
    const auto distance = [&](const int m) {
      return norm(point - nearest_on_segment(point, moves[m].from, moves[m].to));
    };
    const double radius  = process.least_spot_radius(),
                 nearest = tree.nearest(here, distance).distance,
                 reach   = reach_factor * nearest + spare_radii * radius;

    std::vector<double> found;
    tree.for_each_near(here, reach, [&](const int m) {
      if (distance(m) <= reach)
        add_pass(moves[m], point, density, sparse, found);
    });
    for (int i = 0; i <= n_even && nearest > far_radii * radius && sparse == infinity; ++i)
      found.push_back(start + (dark - start) * i / n_even);

    for (double &time : found)
      time = std::clamp(time, start, std::max(start, end - end_margin * time_slack(end)));
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }
} // namespace saiga
