#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>
#include <saiga/windows/grids/pool_scale.h>
#include <saiga/windows/hierarchy.h>

#include "assembly/separation.h"

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_windows = 300e6, bytes_for_prolongations = 130e6,
                     bytes_for_edges = 20e6;
    constexpr double parts_kept = 16, wholes_kept = 3.5;

    /// In cells. A smaller step or notch changes the temperature too little to look for.
    constexpr double least_edge_size = 1. / 8;

    /// A level has so many steps in the longest that would follow the conditions. After a jump it
    /// then counts from the age of a spin-up on, when what it got wrong has faded.
    constexpr double steps_per_forced_step = 4;

    /// The size of the last level's cells.
    double
    finest_size(const PulseTrains &trains, const Scales &scales)
    {
      return scales.finest * trains.sizes().least / 2 / scales.resolution_per_size;
    }

    /// The largest cells that have the size and the steps that are chosen, or infinity.
    double
    chosen_size(const Problem &problem, const Discretization &discretization)
    {
      // Each level beyond those that the spot needs takes four times the steps.
      constexpr double most_refinement = 4;

      const double step = problem.trains.laser.pulse_interval / discretization.steps_per_pulse;
      const double size = std::min(
                     discretization.wall_cell_size > 0 ? discretization.wall_cell_size : infinity,
                     discretization.steps_per_pulse > 0 ?
                       std::sqrt(step * problem.material.diffusivity() / Scales::step_share) /
                         problem.scales.resolution_per_size :
                       infinity),
                   least = finest_size(problem.trains, problem.scales) / most_refinement;
      if (size < least)
        refuse(
          size == discretization.wall_cell_size ? discretization.size_place : "Time/Stepping",
          "this asks for windows with cells of {:.2g} m, and the limit for this spot is {:.2g} m. Check the units, or set Discretization/Refinement to 'local'.",
          size,
          least);
      return size;
    }

    /// The first level whose cells have about a @p size, or the last.
    int
    first_level_of(const Levels &levels, const double size)
    {
      constexpr double about = 1.2;

      int level = 0;
      while (level + 1 < levels.count() && levels.size(level) > about * size)
        ++level;
      return level;
    }

    LRUCache<Window>::Key
    window_key(const Levels  &levels,
               const Address &tile,
               const int      tiled,
               const int      layer,
               const int      parents_layer = 0)
    {
      return {levels.key(tile),
              std::int64_t(tiled) << 8 | tile.level,
              std::int64_t(layer) << 32 | parents_layer};
    }
  } // namespace

  Hierarchy::Hierarchy(const ProblemData                  &data,
                       CoarseGrid                          grid,
                       const Forcing                      &forcing,
                       const std::optional<SolverSettings> solver)
    : Problem(data, forcing)
    , levels(data.part,
             data.discretization,
             std::move(grid),
             std::min(finest_size(trains, scales), chosen_size(*this, data.discretization)))
    , edges(data.part)
    , has_edges(edges.has_any(levels.size(0), least_edge_size * levels.size(levels.count() - 1)))
    , pool_level(first_level_of(levels, pool_cell_size(trains, material, scales)))
    , least_level(first_level_of(levels, chosen_size(*this, data.discretization)))
    , solver(solver)
    , cells(levels, point_rule())
    , parts(LRUCache<BuiltPart>::room_for(parts_kept))
    , layouts(LRUCache<WindowCells>::room_for(wholes_kept))
    , wholes(LRUCache<Window>::room_for(wholes_kept))
    , divided_wholes(LRUCache<Window>::room_for(wholes_kept))
    , windows(cache_budget(bytes_for_windows))
    , prolongations(cache_budget(bytes_for_prolongations))
    , nearby_edges(cache_budget(bytes_for_edges))
  {}

  int
  Hierarchy::points_per_cell(const int level) const
  {
    // Around a pool that the cells follow, the fewest points do. What those of a coarser level miss
    // of the young heat stays as an error in its children. That matters most where the points can
    // just about find the pool, which is on cells of four and eight times the pool's.
    const int halvings = pool_level - level;
    return scales.least_points + (halvings <= 0 ? 0 : (halvings == 2 || halvings == 3 ? 2 : 1));
  }

  SourceSamples::Smoothing
  Hierarchy::smoothing(const int level, const int layer) const
  {
    const double size = levels.size(level), depth = path.layers[layer].top - levels.part().bottom(),
                 share = SourceSamples::least_sigma / points_per_cell(level);
    return {share * size, share * std::min(size, depth), ramp(level), level + 2 < pool_level};
  }

  PointRule
  Hierarchy::point_rule() const
  {
    PointRule rule{{}, nonlinear.walls.per_length > 0, nonlinear.top.per_length > 0};
    for (int level = 0; level < levels.count() && nonlinear.excess; ++level)
      rule.counts.push_back(points_per_cell(level));
    return rule;
  }

  double
  Hierarchy::theta(const int level, const int layer) const
  {
    const double depth = path.layers[layer].top - levels.part().bottom(),
                 decay = material.diffusivity() * std::pow(pi / (2 * depth), 2) * step(level);
    return std::max(scales.least_theta, decay < 1e-3 ? 0.5 : -1 / std::expm1(-decay) - 1 / decay);
  }

  bool
  Hierarchy::resolves_forcing(const int    level,
                              const int    layer,
                              const double start,
                              const double end) const
  {
    if (forcing.is_default())
      return true;
    // A flux and a source set in on a new layer as abruptly as at time 0.
    const Layer &top = path.layers[layer];
    return resolution(level) <= forcing.length(top.top - levels.part().bottom()) &&
           start - top.start >= scales.spin_up * step(level) &&
           forcing.longest_step(start, end) >= steps_per_forced_step * step(level);
  }

  std::shared_ptr<const BuiltPart>
  Hierarchy::built(const int layer) const
  {
    return parts.get({layer, 0, 0},
                     [&] { return BuiltPart(levels.part(), layer, path.layers[layer].top); });
  }

  std::shared_ptr<const WindowCells>
  Hierarchy::whole_cells(const int layer) const
  {
    return layouts.get({layer, 0, 0},
                       [&] { return WindowCells(cells, *built(layer), Region(levels)); });
  }

  /// Separable matrices are solved in less time than it takes to exchange a vector.
  bool
  Hierarchy::is_divided(const int layer) const
  {
    if (!solver || (solver->method != SolverSettings::Method::iterative && ranks::count() == 1))
      return false;
    const auto all = whole_cells(layer);
    return all->layout->n_free() > 0 && (solver->method == SolverSettings::Method::iterative ||
                                         (all->layout->n_free() > least_unknowns_to_divide &&
                                          !stands_upright(*all->layout, all->solids)));
  }

  std::shared_ptr<const Window>
  Hierarchy::whole(const int layer, const bool is_collective) const
  {
    const bool divides = is_collective && is_divided(layer);
    return (divides ? divided_wholes : wholes).get({layer, 0, 0}, [&] {
      const auto all = whole_cells(layer);
      return Window(cells,
                    *built(layer),
                    *all,
                    divides ? std::make_shared<const SystemMatrices>(*all, *solver) :
                              std::make_shared<const SystemMatrices>(*all, std::nullopt));
    });
  }

  std::shared_ptr<const Window>
  Hierarchy::window(const Address &tile, const int tiled, const int layer) const
  {
    return windows.get(
      window_key(levels, tile, tiled, layer),
      [&] {
        const Region      region(tiles(*built(tiled)), tile);
        const WindowCells some(cells, *built(layer), region);
        const double      weight = theta(tile.level, layer) * scaled(step(tile.level), tile.level);
        return Window(
          cells, *built(layer), some, std::make_shared<const SystemMatrices>(some, weight));
      },
      [](const Window &made) { return made.bytes(); });
  }

  std::shared_ptr<const SparseRows>
  Hierarchy::prolongation(const Address    &tile,
                          const int         tiled,
                          const Window     &window,
                          const WindowDoFs &layout,
                          const int         parents_layer) const
  {
    return prolongations.get(
      window_key(levels, tile, tiled, window.layer, parents_layer),
      [&] { return saiga::prolongation(*window.layout, layout); },
      [](const SparseRows &made) { return made.bytes(); });
  }

  std::shared_ptr<const std::vector<InnerEdge>>
  Hierarchy::edges_near(const Vec3 &point, const int level, const int layer) const
  {
    // Points in one cube share a list.
    const double size = levels.size(level), width = 2 * edge_reach * size;
    const Vec3   index{
      std::floor(point.x / width), std::floor(point.y / width), std::floor(point.z / width)};
    return nearby_edges.get(
      {std::int64_t(index.x) * 32 + level,
       std::int64_t(index.y),
       std::int64_t(index.z) * (1 << 24) + layer},
      [&] {
        Box box{width * (index - Vec3{0.5, 0.5, 0.5}), width * (index + Vec3{1.5, 1.5, 1.5})};
        box.upper.z = std::min(box.upper.z, path.layers[layer].top);
        return edges.in(box, size, least_edge_size * size);
      },
      [](const std::vector<InnerEdge> &found) { return sizeof(InnerEdge) * found.size(); });
  }
} // namespace saiga
