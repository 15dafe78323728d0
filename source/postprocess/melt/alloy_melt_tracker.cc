#include "alloy_melt_tracker.h"

#include <saiga/base/parallel/share_out.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/lit_times.h>

namespace saiga
{
  namespace
  {
    /// In lifetimes of a pool: melt is followed for so long after its layer has been covered, and
    /// is taken to have frozen for so long after the last light.
    constexpr double covered_lifetimes = 10, dark_lifetimes = 1000;

    Box
    box_of(const CellRange &range, const double spacing, const double margin)
    {
      return {spacing * Vec3{double(range.i), double(range.j)} - margin * Vec3{1, 1},
              spacing * Vec3{double(range.i + range.ni), double(range.j + range.nj)} +
                margin * Vec3{1, 1}};
    }
  } // namespace

  AlloyMeltTracker::AlloyMeltTracker(const Process &process, const double spacing, Detail detail)
    : process(process)
    , detail(std::move(detail))
    , spacing(spacing)
  {}

  void
  AlloyMeltTracker::start_layer(const int number, const FreezingProblem &problem)
  {
    // A tile's side, in the map's columns and in points. Smaller ones overlap too much, and larger
    // ones take too much memory.
    constexpr double most_columns = 150, least_columns = 20, most_points = 250;

    layer = number;
    pace.reset();
    tiles.clear();
    if (!detail.has_layer(layer))
      return;

    const GridLevel &level = problem.grids.levels[0];
    const double     size = level.lattice.size, reach = 2 * level.margin * size,
                 side = std::max(
                   std::clamp(most_points * spacing, least_columns * size, most_columns * size),
                   2 * spacing);
    const std::function<void(const CellRange &, const std::vector<Stroke> &)> add =
      [&](const CellRange &range, const std::vector<Stroke> &strokes) {
        const std::vector<Stroke> near = strokes_within(strokes, box_of(range, spacing, reach));
        if (near.empty())
          return;
        if (std::max(range.ni, range.nj) * spacing <= side)
          {
            Tile &tile = tiles.emplace_back(Tile{range, near[0].move.start, 0});
            for (const Stroke &stroke : near)
              tile.last_light = std::max(tile.last_light, stroke.move.end);
            if (tile.last_light + dark_lifetimes * problem.pool_lifetime() < resumed_at)
              tiles.pop_back();
            return;
          }

        // The halves hold whole numbers of tiles.
        CellRange    lower = range, upper = range;
        const bool   is_wide            = range.ni >= range.nj;
        const int    length             = is_wide ? range.ni : range.nj;
        const double count              = std::ceil(length * spacing / side);
        const int    cut                = int(length * std::floor(count / 2) / count);
        (is_wide ? lower.ni : lower.nj) = cut;
        (is_wide ? upper.ni : upper.nj) -= cut;
        (is_wide ? upper.i : upper.j) += cut;
        add(lower, near);
        add(upper, near);
      };
    const Box wanted = detail.within(process.part->bounding_box());
    if (wanted.size().x >= 0 && wanted.size().y >= 0)
      add(CellRange::around({spacing}, wanted, 1), problem.strokes);
    std::stable_sort(tiles.begin(), tiles.end(), [](const Tile &a, const Tile &b) {
      return a.first_light > b.first_light;
    });
  }

  std::vector<MeltEvent>
  AlloyMeltTracker::intervals_in(const Tile            &tile,
                                 const Scene           &scene,
                                 const FreezingProblem &problem,
                                 const double           end) const
  {
    // In spacings. A point this near to the part lies on its surface, but for rounding.
    constexpr double tolerance = 1e-3;

    return melt_intervals(problem,
                          {spacing,
                           process.part->top(),
                           tile.range,
                           [&](const Vec3 &point) {
                             return detail.has_point(point) &&
                                    scene.part.locate(point, tolerance * spacing);
                           }},
                          end);
  }

  std::vector<MeltEvent>
  AlloyMeltTracker::follow(const Scene &scene, const FreezingProblem &problem)
  {
    if (layer != scene.layer)
      start_layer(scene.layer, problem);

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

    if (layer != scene.layer)
      start_layer(scene.layer, problem);
    if (!pace && !tiles.empty())
      {
        const Tile &tile = tiles[tiles.size() / 2];
        double      lit = 0, end = tile.last_light;
        for (const Stroke &stroke : strokes_within(problem.strokes, box_of(tile.range, spacing, 0)))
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
           LitTimes(process, scene.start, std::min(scene.end, process.end_time)).total();
  }

  std::size_t
  AlloyMeltTracker::n_molten() const
  {
    return n_lost + pending.size();
  }
} // namespace saiga
