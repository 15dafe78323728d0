#pragma once

#include <saiga/space/space.h>
#include <saiga/windows/assembly/cell_store.h>
#include <saiga/windows/assembly/dof_map.h>
#include <saiga/windows/grids/region.h>

namespace saiga
{
  /// That of each cell of a window.
  using Solids = std::vector<std::shared_ptr<const Solid>>;

  /// The cells and nodes of a window, on one level of tensor-product grids. A function
  /// whose support holds separate pieces of the part has a node for each, so that it carries no
  /// heat across a gap.
  ///
  /// Free nodes come first, in an order that keeps the matrices' band narrow. The others are fixed:
  /// to the platform's temperature there, and to the parent's values if they reach out of the
  /// window.
  class WindowDoFs final : public DoFMap
  {
  public:
    /// Also gives the Solid of each cell, in @p solids.
    WindowDoFs(const CellStore &store,
               const BuiltPart &built,
               const Region    &region,
               Solids          &solids);

    Element
    element(const int cell) const override
    {
      return levels.element(list[cell].address);
    }

    Box
    filled(int cell) const override;

    bool
    may_reach_top(int cell) const override;

    std::optional<std::array<std::int64_t, 2>>
    name(int cell) const override;

    /// The cell at a point, if the window holds it.
    std::optional<CellPoint>
    locate(const Location &location) const;

    /// Our cell at @p address that holds a @p cell of a finer grid or an earlier layer, or -1. That
    /// cell belongs to the levels @p of.
    int
    holder(const Address &address, const Cell &cell, const Levels &of) const;

    std::size_t
    bytes() const
    {
      return sizeof(int) * numbers.size() + (sizeof(Cell) + sizeof(int)) * starts.size();
    }

    const Levels &levels;
    const int     level;
    const Region  region;

    /// Those of the fixed nodes that are not zero on the platform.
    std::vector<int> platform_nodes;

    /// The free nodes in their order by place, which checkpoints use. Empty if that is our order.
    std::vector<int> by_place;

  private:
    /// The number of a cell of the grid among those of all ranges, or -1.
    int
    place_of(const Address &address) const;

    NumberRange
    cells_at(const Address &address) const;

    /// The distance to the nearest of some cut cells, and its number.
    std::pair<double, int>
    nearest(NumberRange range, const Vec3 &point) const;

    bool
    are_joined(const Cell &lower, const Cell &upper, int direction) const;

    /// These number the nodes, in window_nodes.cc. The first gives each function of each cell the
    /// first place in `numbers` that has the same node, but for interfaces.
    std::vector<int>
    first_places() const;

    std::vector<Address>
    join_nodes();

    std::vector<char>
    find_fixed(const std::vector<Address> &functions, const Solids &solids);

    void
    sort_nodes(const std::vector<Address> &functions, const std::vector<char> &is_fixed);

    /// For each place in the region's ranges, its first cell in the list.
    std::vector<int> starts;

    /// The built parameters of each patch, and the layer that they are for.
    std::vector<Box> built_boxes;
    int              layer;
  };

  /// The cells of a window, from which its matrices are summed.
  struct WindowCells
  {
    /// The @p store must outlive us.
    WindowCells(const CellStore &store, const BuiltPart &built, const Region &region)
      : layout(std::make_shared<const WindowDoFs>(store, built, region, solids))
    {}

    Solids                            solids;
    std::shared_ptr<const WindowDoFs> layout;
  };
} // namespace saiga
