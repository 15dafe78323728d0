#include <saiga/base/system/machine.h>
#include <saiga/windows/assembly/window.h>

#include <utility>

#include "windows/nonlinear/inner_points.h"

namespace saiga
{
  Window::Window(const CellStore                      &store,
                 const BuiltPart                      &built,
                 const WindowCells                    &cells,
                 std::shared_ptr<const SystemMatrices> matrices)
    : layout(cells.layout)
    , system(std::move(matrices))
  {
    // Each term of the conditions needs one piece of its timeline, and may go back to the last.
    constexpr double bytes_for_data = 10e6;

    const Solids &solids = cells.solids;
    dofs                 = layout;
    part                 = built.part;
    layer                = built.layer;
    quadratures          = store.quadratures;
    if (layout->level == 0)
      data_integrals =
        std::make_shared<const LRUCache<Dense<double>>>(cache_budget(bytes_for_data));
    for (int cell = 0; cell < int(solids.size()); ++cell)
      for (const auto &surface : solids[cell]->walls)
        walls.push_back({cell, surface});

    std::vector<float> ones(padded_size());
    std::fill_n(ones.begin(), layout->n_free(), 1.F);
    volumes = system->moments_of(ones);
    for (int node = 0; node < layout->n_free(); ++node)
      volumes[node] += system->fixed_sums.mass[0][node];

    const PointRule &rule = store.rule;
    if (!rule.counts.empty())
      volume_points =
        std::make_shared<const WindowPoints>(*layout, built, solids, rule.counts[layout->level]);

    const auto surface = [&](const auto &points_of) {
      std::vector<std::vector<VolumePoint>> points(solids.size());
      for (int cell = 0; cell < int(solids.size()); ++cell)
        points[cell] = points_of(cell);
      return std::make_shared<const WindowPoints>(*layout, points, std::pow(layout->unit, -2));
    };
    if (rule.on_walls)
      wall_points = surface([&](const int cell) { return solids[cell]->wall_points; });
    if (rule.on_top)
      top_points = surface([&](const int cell) {
        return points_on_top(*layout, cell, *part, PointRule::surface_piece * layout->unit);
      });
  }

  std::size_t
  Window::bytes() const
  {
    std::size_t sum = layout->bytes() + system->bytes();
    for (const auto &points : {volume_points, wall_points, top_points})
      sum += points ? points->bytes() : 0;
    for (const Wall &wall : walls)
      sum += wall.surface->tile.bytes();
    return sum;
  }

  std::vector<float>
  moments_under_new_layer(const std::vector<float> &moments,
                          const WindowDoFs         &before,
                          const WindowDoFs         &after)
  {
    std::vector<float> carried(Blocks::padded(after.n_free()));
    std::vector<char>  is_done(before.n_free());
    for (int cell = 0; cell < int(before.cells().size()); ++cell)
      if (const int holder =
            after.holder(before.cells()[cell].address, before.cells()[cell], before.levels);
          holder >= 0)
        for (int a = 0, n = before.nodes_per_cell(); a < n; ++a)
          if (const int from = before.nodes(cell)[a], to = after.nodes(holder)[a];
              from < before.n_free() && to < after.n_free() && std::exchange(is_done[from], 1) == 0)
            carried[to] += moments[from];
    return carried;
  }
} // namespace saiga
