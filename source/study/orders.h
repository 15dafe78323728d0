#pragma once

#include <saiga/base/json.h>

namespace saiga
{
  /// The order of convergence of each series in the @p rows of a study, at each time: the power of
  /// DoFs^(-1/3) with which the error over the walls falls. Rows with an error over the volume add
  /// `volume_order`, the power of the cell size with which that falls. A series with too few runs
  /// is left out.
  Json
  convergence_orders(const std::vector<Json> &rows);
} // namespace saiga
