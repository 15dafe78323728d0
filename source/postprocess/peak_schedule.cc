#include "peak_schedule.h"

#include <saiga/base/box_tree.h>
#include <saiga/base/threads.h>

namespace saiga
{
  namespace
  {
    /// The heat of a pass at a distance d peaks between d²/6α and d²/2α later, and is as broad.
    void
    add_pass(const Process       &process,
             const Move          &move,
             const Vec3          &point,
             std::vector<double> &times)
    {
      const Vec3   nearest = nearest_on_segment(point, move.from, move.to);
      const double length = norm(move.to - move.from), distance = norm(point - nearest),
                   interval = process.laser.pulse_interval;
      const double passing =
        length > 0 ? move.start + (move.end - move.start) * norm(nearest - move.from) / length :
                     move.end;
      const double delay = (distance * distance + std::pow(process.least_spot_radius(), 2)) /
                           (4 * process.material.diffusivity());
      const double step =
        interval * std::exp2(std::max(0., std::floor(std::log2(delay / 5 / interval))));
      for (int i = 0, n = int(1.5 * delay / step) + 3; i < n; ++i)
        times.push_back((std::floor(passing / step) + i) * step);
    }
  } // namespace

  std::vector<Look>
  schedule_looks(const Process &process, const int layer, const std::vector<Vec3> &points)
  {
    const std::vector<Move> moves = process.moves_of_layer(layer);
    std::vector<Box>        boxes(moves.size());
    const double start = process.path.layers[layer].start, end = process.end_of_layer(layer);
    double       dark = start;
    for (std::size_t m = 0; m < moves.size(); ++m)
      {
        boxes[m].add(moves[m].from);
        boxes[m].add(moves[m].to);
        dark = std::max(dark, moves[m].end);
      }
    const BoxTree tree(boxes);

    std::vector<std::vector<double>> times(points.size());
    parallel_for(points.size(), 64, [&](const std::size_t p) {
      const Box  here{points[p], points[p]};
      const auto distance = [&](const int m) {
        return norm(points[p] - nearest_on_segment(points[p], moves[m].from, moves[m].to));
      };
      const double reach =
        1.5 * tree.nearest(here, distance).distance + process.least_spot_radius() / 2;
      tree.for_each_near(here, reach, [&](const int m) {
        if (distance(m) <= reach)
          add_pass(process, moves[m], points[p], times[p]);
      });
      for (int i = 0; i <= 8; ++i)
        times[p].push_back(start + (dark - start) * i / 8);
      for (double &time : times[p])
        time = std::clamp(time, start, std::max(start, end - 4 * time_slack(end)));
      std::sort(times[p].begin(), times[p].end());
      times[p].erase(std::unique(times[p].begin(), times[p].end()), times[p].end());
    });

    std::vector<Look> looks;
    for (std::size_t p = 0; p < points.size(); ++p)
      for (const double time : times[p])
        looks.push_back({time, int(p)});
    std::stable_sort(
      looks.begin(), looks.end(), [](const Look &a, const Look &b) { return a.time < b.time; });
    return looks;
  }
} // namespace saiga
