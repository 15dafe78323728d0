#include "alloy_melt_tracker.h"

#include <saiga/base/parallel/share_out.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/threads.h>
#include <saiga/scan/moves.h>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// In lifetimes of a pool: melt is followed for so long after its layer has been covered, and
    /// is taken to have frozen for so long after the last light.
    constexpr double covered_lifetimes = 10, dark_lifetimes = 1000;
  } // namespace

  void
  AlloyMeltTracker::enter_layer(const int number, const FreezingProblem &problem)
  {
    // A tile's side, in the map's columns and in points. Smaller ones overlap too much, and larger
    // ones take too much memory.
    constexpr double most_columns = 150, least_columns = 20, most_points = 250;

    if (std::exchange(layer, number) == number)
      return;
    pace.reset();
    tiles.clear();
    if (!detail.has_layer(layer))
      return;

    const GridLevel &level = problem.grids.levels[0];
    const double     size = level.lattice.size, reach = 2 * level.margin * size,
                 side = std::max(
                   std::clamp(most_points * spacing, least_columns * size, most_columns * size),
                   2 * spacing);
    const Box wanted = detail.within(process.part->bounding_box());
    if (wanted.size().x < 0 || wanted.size().y < 0)
      return;

    // The first point of tile k, of those that share a number of points evenly.
    const auto cut = [&](const int k, const int n_points) {
      return int(k * double(n_points) / std::ceil(n_points * spacing / side));
    };
    const Lattice   points{spacing};
    const CellRange all = CellRange::around(points, wanted, 1);
    for (int b = 0; cut(b, all.nj) < all.nj; ++b)
      {
        const int                 j = all.j + cut(b, all.nj), past_j = all.j + cut(b + 1, all.nj);
        const std::vector<Stroke> in_row = strokes_within(
          problem.strokes,
          widened({points.point(all.i, j), points.point(all.i + all.ni, past_j)}, reach));
        for (int a = 0; cut(a, all.ni) < all.ni && !in_row.empty(); ++a)
          {
            const int i = all.i + cut(a, all.ni), past_i = all.i + cut(a + 1, all.ni);
            Tile      tile{{i, j, past_i - i, past_j - j},
                      {points.point(i, j), points.point(past_i, past_j)}};
            for (const Stroke &stroke : strokes_within(in_row, widened(tile.box, reach)))
              {
                tile.first_light = std::min(tile.first_light, stroke.move.start);
                tile.last_light  = std::max(tile.last_light, stroke.move.end);
              }
            if (tile.last_light + dark_lifetimes * problem.pool_lifetime() > resumed_at)
              tiles.push_back(tile);
          }
      }
    sort_by(tiles, [](const Tile &tile) { return -tile.first_light; });
  }

  std::vector<MeltEvent>
  AlloyMeltTracker::intervals_in(const Tile            &tile,
                                 const Scene           &scene,
                                 const FreezingProblem &problem,
                                 const double           end) const
  {
    // In spacings. A point this near to the part lies on its surface, but for rounding.
    constexpr double tolerance = 1e-3;

    const auto is_wanted = [&](const Vec3 &point) {
      return detail.has_point(point) && scene.part.locate(point, tolerance * spacing);
    };
    return melt_intervals(problem, {spacing, process.part->top(), tile.range, is_wanted}, end);
  }

  std::vector<MeltEvent>
  AlloyMeltTracker::follow(const Scene &scene, const FreezingProblem &problem)
  {
    enter_layer(scene.layer, problem);

    // Later tiles keep the other threads busy.
    const bool        is_covered = process.layer_at(scene.end) != layer;
    const std::size_t workers    = std::size_t(thread_count()) * ranks::count();
    std::vector<Tile> due;
    for (; !tiles.empty() &&
           (scene.has_reached(tiles.back().first_light) || is_covered ||
            (due.size() % workers != 0 && tiles.back().first_light < process.end_time));
         tiles.pop_back())
      due.push_back(tiles.back());

    const double end =
      std::min(process.end_time + problem.run_on(),
               process.end_of_layer(layer) + covered_lifetimes * problem.pool_lifetime());
    const auto work = [&](const std::size_t t) {
      return intervals_in(due[t], scene, problem, end);
    };
    for (const std::vector<MeltEvent> &of_tile : share_out(due.size(), 1, work))
      for (const MeltEvent &event : of_tile)
        if (event.melted <= process.end_time && event.solidified >= resumed_at)
          pending.push_back(event);
    if (!due.empty())
      std::sort(pending.begin(), pending.end(), [](const MeltEvent &a, const MeltEvent &b) {
        return std::tie(a.solidified, a.position.x, a.position.y, a.position.z) >
               std::tie(b.solidified, b.position.x, b.position.y, b.position.z);
      });

    std::vector<MeltEvent> events;
    for (; !pending.empty() && pending.back().solidified < (is_covered ? infinity : scene.end);
         pending.pop_back())
      events.push_back(pending.back());
    if (is_covered)
      n_lost += std::exchange(pending, {}).size();
    return events;
  }

  double
  AlloyMeltTracker::forecast(const Scene &scene, const FreezingProblem &problem)
  {
    // In lifetimes of a pool: so much light is timed.
    constexpr double sample = 10;

    enter_layer(scene.layer, problem);
    if (!pace && !tiles.empty())
      {
        const Tile &tile = tiles[tiles.size() / 2];
        double      lit = 0, end = tile.last_light;
        for (const Stroke &stroke : strokes_within(problem.strokes, tile.box))
          if (lit < sample * problem.pool_lifetime())
            {
              lit += stroke.move.end - stroke.move.start;
              end = stroke.move.end;
            }
        const Stopwatch watch;
        intervals_in(tile, scene, problem, end + problem.run_on());
        pace = watch.seconds() / std::max(lit, problem.pool_lifetime()) /
               double(std::min(std::size_t(thread_count()) * ranks::count(), tiles.size()));
      }
    return pace.value_or(0) *
           lit_time(process.path, scene.start, std::min(scene.end, process.end_time));
  }

} // namespace saiga
