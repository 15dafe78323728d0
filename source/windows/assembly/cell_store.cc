#include <saiga/base/system/machine.h>
#include <saiga/geometry/stack.h>
#include <saiga/windows/assembly/cell_store.h>

#include <utility>

#include "windows/nonlinear/inner_points.h"

namespace saiga
{
  namespace
  {
    /// The budgets of the caches, which bound a run's memory. Cells below the top serve all later
    /// layers, so they get most. Cells at the top serve one layer, and a plan or a depth is shared
    /// by many cells.
    constexpr double bytes_for_cells = 200e6, bytes_for_quadratures = 150e6,
                     bytes_for_top_cells = 40e6, bytes_for_plans_and_depths = 40e6;

    std::size_t
    bytes_of_solids(const std::vector<Solid> &solids)
    {
      // Rough allowances for the objects that are not counted entry by entry.
      constexpr std::size_t per_solid = 500, per_prism = 1000;

      std::size_t bytes = 0;
      for (const Solid &solid : solids)
        {
          bytes += per_solid +
                   sizeof(VolumePoint) * (solid.inner_points.size() + solid.wall_points.size());
          if (solid.prisms || solid.matrices.vertical < 0)
            for (const auto &[plan, depth] : solid.matrices.terms)
              bytes += bytes_of_matrices(*plan) + bytes_of_matrices(*depth);
          bytes += solid.prisms ? per_prism * solid.prisms->size() : 0;
          for (const auto &wall : solid.walls)
            bytes += wall->tile.bytes();
        }
      return bytes;
    }

    void
    add_wall(WallTile tile, Solid &solid)
    {
      if (!tile.is_empty())
        solid.walls.push_back(NumberedTile::of(std::move(tile)));
    }
  } // namespace

  CellStore::CellStore(const Levels &levels, PointRule rule)
    : levels(levels)
    , rule(std::move(rule))
    , quadratures(
        std::make_shared<const LRUCache<WallTile::Quadrature>>(cache_budget(bytes_for_quadratures)))
    , mesh(levels)
    , cells(cache_budget(bytes_for_cells))
    , top_cells(cache_budget(bytes_for_top_cells))
    , factors(cache_budget(bytes_for_plans_and_depths))
  {}

  std::shared_ptr<const std::vector<Solid>>
  CellStore::solids(const Address &cell, const BuiltPart &built) const
  {
    // A top that passes a knot by mere rounding does not count as beyond it. That is this much in
    // the parameters, or for slices this many times the slack of their heights.
    constexpr double slacks = 4, rounding = 1e-9;

    const Box whole          = levels.parameters(cell),
              common         = whole.intersection(built.parameters[cell.patch]);
    const Vec3         size  = common.size();
    const Stack *const stack = levels.part().stack();
    const double       sliver =
      stack != nullptr ? slacks * stack->slack() / stack->bounding_box().size().z : rounding;
    if (std::min(size.x, size.y) < rounding || size.z < std::min(sliver, whole.size().z / 2))
      return nullptr;

    const Box  part         = whole.unit_of(common);
    const bool is_under_top = norm(size - whole.size()) == 0;
    return (is_under_top ? cells : top_cells)
      .get(
        {levels.key(cell), cell.level, is_under_top ? -1 : built.layer},
        [&] {
          return with_points(cell,
                             is_under_top && !levels.reaches_top(cell, unit_cube),
                             stack != nullptr ?
                               in_stack(cell, part, is_under_top ? infinity : built.part->top()) :
                               in_patch(cell, part));
        },
        bytes_of_solids);
  }

  std::vector<Solid>
  CellStore::with_points(const Address &cell, const bool is_covered, std::vector<Solid> found) const
  {
    for (Solid &solid : found)
      {
        if (solid.prisms && !rule.counts.empty())
          solid.inner_points =
            inner_points(*solid.prisms,
                         levels.element(cell).block().box,
                         is_covered ? rule.counts.back() : rule.counts[cell.level]);
        for (std::size_t w = 0; w < solid.walls.size() && rule.on_walls; ++w)
          append_inner_points(solid.walls[w]->tile,
                              levels.element(cell),
                              PointRule::surface_piece * levels.size(cell.level),
                              solid.wall_points);
      }
    return found;
  }

  std::vector<Solid>
  CellStore::in_patch(const Address &cell, const Box &part) const
  {
    std::vector<Solid> one(1);
    one[0].matrices = CellIntegrator{levels, mesh, factors, cell}.uncut(part);
    for (int side = 0; side < 6; ++side)
      if (const int d = side / 2;
          levels.part().side_kind(cell.patch, side) == SideKind::wall &&
          cell.index[d] ==
            (side % 2 == 0 ? 0 : levels.line(cell.level, cell.patch, d).basis.n_cells() - 1) &&
          (side % 2 == 0 ? part.lower : part.upper)[d] == side % 2)
        {
          const Element element = levels.element(cell);
          Box           face    = part;
          face.lower[d] = face.upper[d] = side % 2;
          add_wall({element, side, face}, one[0]);
        }
    return one;
  }

  std::vector<Solid>
  CellStore::in_stack(const Address &cell, const Box &part, const double top) const
  {
    const Stack  &stack   = *levels.part().stack();
    const Element element = levels.element(cell);
    const Box     box     = element.block(part).box;

    std::vector<Solid> found;
    for (Chunk &chunk : chunks_in(stack, box))
      if (chunk.is_whole)
        found.emplace_back().matrices = CellIntegrator{levels, mesh, factors, cell}.uncut(part);
      else
        {
          Solid &solid   = found.emplace_back();
          solid.is_low   = chunk.prisms[0].bottom <= levels.part().bottom() + stack.slack();
          solid.matrices = CellIntegrator{levels, mesh, factors, cell}.cut(chunk.prisms);
          if (const Prism &prism = chunk.prisms[0]; chunk.prisms.size() == 1)
            {
              const double middle   = (prism.bottom + prism.top) / 2;
              const Box    cell_box = element.block().box;
              solid.matrices.plan_tag =
                std::int64_t(stack.slabs_between(middle, middle).first << 20 | found.size());
              solid.matrices.filled = {cell_box.unit_of(Vec3{0, 0, prism.bottom}).z,
                                       cell_box.unit_of(Vec3{0, 0, prism.top}).z};
            }
          solid.prisms =
            std::make_shared<const std::vector<Prism>>(std::exchange(chunk.prisms, {}));
          // No flux of T̃ crosses the top.
          while (!chunk.ledges.empty() &&
                 chunk.ledges.back().top > top - slacks_of_top * stack.slack())
            chunk.ledges.pop_back();
          add_wall(WallTile(std::move(chunk)), solid);
        }
    return found;
  }
} // namespace saiga
