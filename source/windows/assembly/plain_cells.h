#pragma once

#include <saiga/windows/assembly/cell_store.h>
#include <saiga/windows/grids/region.h>

namespace saiga
{
  /// The cells of a range that have no wall and are not cut, in a patch that is a plan drawn
  /// straight up. Each has the plan of its column and the depth of its tier, so only one cell of
  /// each of those goes through the store.
  class PlainCells
  {
  public:
    PlainCells(const CellStore     &store,
               const BuiltPart     &built,
               const Region::Range &range,
               int                  level);

    /// The solid of a cell of the range, or null if that is not plain or not built.
    std::shared_ptr<const Solid>
    solid(const Triple &index);

  private:
    /// The plain cells, which may be none.
    Region::Range plain;
    int           up = 2;

    std::vector<std::shared_ptr<const std::vector<Solid>>> columns, tiers;

    /// Holds all solids that were handed out.
    std::shared_ptr<std::vector<Solid>> pool = std::make_shared<std::vector<Solid>>();
  };
} // namespace saiga
