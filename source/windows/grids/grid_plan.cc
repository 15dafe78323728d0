#include <saiga/windows/grids/grid_plan.h>
#include <saiga/windows/grids/pool_scale.h>

#include "edge_knots.h"
#include "pilot.h"

namespace saiga
{
  namespace
  {
    /// At 1 %, an edge is passed over if its size is below this share of a cell.
    constexpr double least_edge_size = 0.02;

    /// At 1 %, level 0 may take this many times as long as an even grid would, and so many seconds
    /// more. Its factor may have so many entries.
    constexpr double most_slowdown = 2, spare_seconds = 15, most_entries = 2e7;

    /// A check aims at this share of the run's error. Its level 0 may take this many times as long
    /// as the run's, and so many seconds more.
    constexpr double checks_error = 0.25, checks_slowdown = 3, checks_spare_seconds = 3;

    /// The seconds that level 0 takes for a build. They are those of a fixed machine, so that a
    /// case has the same grid everywhere.
    double
    seconds_for(const GridCost &cost, const double n_layers, const double n_steps)
    {
      constexpr double factors_per_layer = 6, seconds_per_operation = 5e-11,
                       dark_steps_per_layer = 40, seconds_per_entry_and_step = 5e-9;
      return n_layers * factors_per_layer * seconds_per_operation * cost.operations +
             (n_steps + n_layers * dark_steps_per_layer) * seconds_per_entry_and_step *
               cost.entries;
    }

    /// Whether an @p edge is an upright corner between faces that are wide beside a @p cell, and do
    /// not both follow x or y.
    bool
    is_turned(const InnerEdge &edge, const double cell)
    {
      const double direction = std::atan2(edge.outward.y, edge.outward.x);
      return std::abs(edge.along.z) > 0.9 && edge.angle > pi / 4 && edge.size > cell / 2 &&
             std::abs(std::sin(2 * direction + edge.angle)) +
                 std::abs(std::sin(2 * direction - edge.angle)) >
               0.2;
    }

    /// In s: the longest that a beam is lit in one layer.
    double
    longest_light(const ScanPath &path)
    {
      double longest = 0;
      for (const Beam &beam : path.beams)
        for (int layer = 0; layer < int(path.layers.size()); ++layer)
          longest = std::max(
            longest, lit_time(beam, path.layers[layer].start, next_layer_start(path, layer)));
      return longest;
    }

    CoarseGrid
    refine(const ProblemData &data, CoarseGrid grid, const bool is_check)
    {
      const auto &[part, path, laser, material, discretization] = data;
      const double budget_factor         = Tolerances(discretization.accuracy).budget_factor;
      const std::vector<InnerEdge> edges = InnerEdges(part).in(
        part.bounding_box(),
        grid.size,
        least_edge_size * grid.size / std::sqrt(budget_factor) / (is_check ? 2 : 1));
      if (edges.empty())
        return grid;

      const Hierarchy even(data, even_grid(part, discretization, grid.size));
      const double n_steps = lit_time(path, 0, infinity) / double(path.beams.size()) / even.step(0);
      const auto   seconds = [&](const GridCost &cost) {
        return seconds_for(cost, double(data.path.layers.size()), n_steps);
      };
      const std::vector<double> flows = flows_around(even, edges);
      EdgeKnots                 knots(part, discretization, even.levels.grid, edges, flows);
      double                    aim = even.scales.edge_error,
             budget  = most_slowdown * seconds(knots.cost()) + budget_factor * spare_seconds,
             entries = most_entries * std::clamp(std::sqrt(budget_factor), 1., 3.);
      if (is_check)
        {
          knots.start_from(std::move(grid));
          aim     = checks_error * std::max(knots.error(), aim);
          budget  = checks_slowdown * seconds(knots.cost()) + checks_spare_seconds;
          entries = std::max(entries, 2 * knots.cost().entries);
        }
      knots.refine(aim, [&](const GridCost &cost) {
        return seconds(cost) <= budget && cost.entries <= entries;
      });
      grid = knots.grid;
      for (std::size_t e = 0; e < edges.size() && part.stack() != nullptr; ++e)
        grid.has_turned_edges =
          grid.has_turned_edges || (flows[e] > 0 && is_turned(edges[e], grid.size));
      return grid;
    }
  } // namespace

  CoarseGrid
  plan_grid(const ProblemData &data)
  {
    const auto &[part, path, laser, material, discretization] = data;

    // Slices above the last layer cost nothing.
    double size =
      affordable_size(part.stack() != nullptr ? part.up_to(path.layers.back().top) : part,
                      discretization,
                      material.diffusivity(),
                      longest_light(path));

    // The coarse solver takes a pulse as a point, so its cells must be larger than the spot.
    const PulseTrains trains(path, laser);
    const Scales      scales(discretization);
    size = std::max(size, 2 * trains.sizes().most / scales.resolution_per_size);

    // Halving the cells that follow the pool would cost ten times as much. So level 0 grows by up
    // to this factor, until one of its halvings is about right.
    constexpr double most_growth = 1.6, least_ratio = 0.9;
    if (const double pool = pool_cell_size(trains, material, scales); pool < size)
      size = std::clamp(pool * std::exp2(std::ceil(std::log2(least_ratio * size / pool))),
                        size,
                        most_growth * size);

    return refine(data, even_grid(part, discretization, size), false);
  }

  CoarseGrid
  sharpen_grid(const ProblemData &data, CoarseGrid grid)
  {
    return refine(data, std::move(grid), true);
  }
} // namespace saiga
