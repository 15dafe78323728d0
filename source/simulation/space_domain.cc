#include <saiga/base/threads.h>
#include <saiga/geometry/trimming.h>
#include <saiga/simulation/space_domain.h>
#include <saiga/space/element_quadrature.h>
#include <saiga/windows/assembly/cell_store.h>
#include <saiga/windows/nonlinear/window_points.h>

#include "windows/nonlinear/inner_points.h"

namespace saiga
{
  namespace
  {
    double
    smallest_cell(const Space &space)
    {
      double smallest = infinity;
      for (int cell = 0; cell < space.n_cells(); ++cell)
        smallest = std::min(smallest, space.element(cell).block().size());
      return smallest;
    }

    /// The unknowns are the degrees of freedom.
    class SpaceDoFs final : public DoFMap
    {
    public:
      explicit SpaceDoFs(const std::shared_ptr<const Space> &space)
        : DoFMap(space->degree(), smallest_cell(*space))
        , space(space)
      {
        count = free_count = space->basis().n_nodes();
        for (int cell = 0; cell < space->n_cells(); ++cell)
          {
            list.push_back({space->address(cell), nullptr});
            if (space->is_cut(cell))
              list.back().prisms = {space, &space->chunk(cell)->prisms};
            const int *const first = space->basis().nodes(cell);
            numbers.insert(numbers.end(), first, first + nodes_per_cell());
          }
      }

      Element
      element(const int cell) const override
      {
        return space->element(cell);
      }

      int
      n_unknowns() const override
      {
        return space->n_dofs();
      }

      void
      expand(const float *const unknowns, float *const nodes) const override
      {
        for (int node = 0; node < count; ++node)
          {
            double sum = 0;
            for (const auto &[dof, weight] : space->basis().terms(node))
              sum += weight * unknowns[dof];
            nodes[node] = float(sum);
          }
      }

      void
      condense(const float *const nodes, float *const unknowns) const override
      {
        std::fill_n(unknowns, n_unknowns(), 0.F);
        for (int node = 0; node < count; ++node)
          for (const auto &[dof, weight] : space->basis().terms(node))
            unknowns[dof] += float(weight) * nodes[node];
      }

    private:
      std::shared_ptr<const Space> space;
    };

    /// The walls and the bottom of a @p cell.
    std::vector<WallTile>
    tiles_of(const Space &space, const int cell)
    {
      const Element         element = space.element(cell);
      const Chunk *const    cut     = space.is_cut(cell) ? space.chunk(cell) : nullptr;
      std::vector<WallTile> tiles;
      if (cut != nullptr)
        tiles.emplace_back(Chunk{false, {}, cut->walls, cut->ledges, cut->undersides});
      for (int side = 0; side < 6; ++side)
        if (const SideKind kind = space.side_kind(cell, side); kind == SideKind::bottom)
          tiles.push_back(
            WallTile::bottom(element, side, unit_cube, cut != nullptr ? &cut->prisms : nullptr));
        else if (kind == SideKind::wall && cut == nullptr)
          tiles.emplace_back(element, side, Box{on_side(side, 0, 0), on_side(side, 1, 1)});
      return tiles;
    }

    void
    add_points(Domain &domain, const Problem &problem)
    {
      const DoFMap                         &dofs = *domain.dofs;
      std::vector<std::vector<VolumePoint>> inside(dofs.cells().size()), walls(inside.size()),
        top(inside.size());
      const auto piece = [&](const int cell) {
        return PointRule::surface_piece * dofs.element(cell).block().size();
      };
      parallel_for(inside.size(), 64, [&](const std::size_t c) {
        const Element element = dofs.element(int(c));
        const auto   &prisms  = dofs.cells()[c].prisms;
        const int     n       = problem.scales.least_points;
        if (problem.nonlinear.excess)
          inside[c] = prisms ? inner_points(*prisms, element.block().box, n) :
                               volume_points(element, unit_cube, n, nullptr);
        if (problem.nonlinear.top.per_length > 0)
          top[c] = points_on_top(dofs, int(c), *domain.part, piece(int(c)));
      });
      for (const auto &[cell, surface] : domain.walls)
        if (problem.nonlinear.walls.per_length > 0 && surface->tile.id == boundary_ids::walls)
          append_inner_points(surface->tile, dofs.element(cell), piece(cell), walls[cell]);

      domain.volume_points =
        std::make_shared<const WindowPoints>(dofs, inside, std::pow(dofs.unit, -3));
      domain.wall_points =
        std::make_shared<const WindowPoints>(dofs, walls, std::pow(dofs.unit, -2));
      domain.top_points = std::make_shared<const WindowPoints>(dofs, top, std::pow(dofs.unit, -2));
    }
  } // namespace

  Domain
  domain_of(const std::shared_ptr<const Space> &space, const Problem &problem)
  {
    // There is room for a few pieces of each term's timeline, with about so many samples in all.
    constexpr double kept_samples = 100;

    Domain domain;
    domain.dofs           = std::make_shared<const SpaceDoFs>(space);
    domain.part           = {space, &space->part()};
    domain.has_bottom     = true;
    domain.quadratures    = std::make_shared<const LRUCache<WallTile::Quadrature>>(infinity);
    domain.data_integrals = std::make_shared<const LRUCache<Dense<double>>>(
      kept_samples * sizeof(double) * domain.dofs->n_nodes());

    for (int cell = 0; cell < space->n_cells(); ++cell)
      for (WallTile &tile : tiles_of(*space, cell))
        for (const WallTile::Load load :
             {WallTile::Load::flux, WallTile::Load::value, WallTile::Load::outflow})
          if (!tile.is_empty() &&
              problem.forcing.fixes_temperature(tile.id) == (load != WallTile::Load::flux))
            {
              tile.load = load;
              domain.walls.push_back({cell, NumberedTile::of(tile)});
            }
    if (problem.nonlinear)
      add_points(domain, problem);
    return domain;
  }
} // namespace saiga
