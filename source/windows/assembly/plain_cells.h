#pragma once

#include <saiga/windows/assembly/window_dofs.h>

namespace saiga
{
  /// The solid of each cell of a @p range, in the order of for_each_index(), or null where that is
  /// not plain or not built. A plain cell has no wall and is not cut, in a patch that is a plan
  /// drawn straight up. It has the plan of its column and the depth of its tier, so only one cell
  /// of each of those goes through the @p store.
  Solids
  plain_solids(const CellStore     &store,
               const BuiltPart     &built,
               const Region::Range &range,
               int                  level);
} // namespace saiga
