#pragma once

#include <saiga/windows/assembly/cell_products.h>
#include <saiga/windows/grids/built_part.h>
#include <saiga/windows/loads/wall_tile.h>

namespace saiga
{
  /// A connected piece of the part in one cell, with what any window needs of it.
  struct Solid
  {
    /// Null where the cell is not trimmed.
    std::shared_ptr<const std::vector<Prism>> prisms;
    /// Whether it may stand on the platform.
    bool         is_low = true;
    CellProducts matrices;

    std::vector<std::shared_ptr<const NumberedTile>> walls;

    /// Where a PointRule asks for them: the points in a cut solid, and those on the walls.
    std::vector<VolumePoint> inner_points, wall_points;
  };

  /// The points that the NonlinearLaws need.
  struct PointRule
  {
    /// For each level, the number of points along a cell. Empty if the volume needs none.
    std::vector<int> counts;

    bool on_walls = false, on_top = false;

    /// In cells. A surface is cut into pieces of about half a cell.
    static constexpr double surface_piece = 0.6;
  };

  /// The solids in the cells of all levels. They are made when first asked for, and kept for other
  /// windows and later layers. Only those that the top cuts belong to one layer.
  class CellStore
  {
  public:
    /// @p levels must outlive us.
    explicit CellStore(const Levels &levels, PointRule rule = {});

    /// Null if none of the cell is built.
    std::shared_ptr<const std::vector<Solid>>
    solids(const Address &cell, const BuiltPart &built) const;

    const Levels   &levels;
    const PointRule rule;

    /// Those of the walls are larger than all else in a cell, and only young heat needs them.
    const std::shared_ptr<const LRUCache<WallTile::Quadrature>> quadratures;

  private:
    /// Adds the points of the rule. A cell that @p is_covered holds no young heat, and takes the
    /// fewest.
    std::vector<Solid>
    with_points(const Address &cell, bool is_covered, std::vector<Solid> found) const;

    std::vector<Solid>
    in_patch(const Address &cell, const Box &part) const;

    std::vector<Solid>
    in_stack(const Address &cell, const Box &part, double top) const;

    CoarseMesh                   mesh;
    LRUCache<std::vector<Solid>> cells, top_cells;
    LRUCache<CellMatrices>       factors;
  };
} // namespace saiga
