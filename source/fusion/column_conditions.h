#pragma once

#include "column_pool.h"

namespace saiga
{
  /// A function that gives the stepping columns of a @p pool what the Conditions add and take
  /// between two times: fluxes, heat transfers, a source, and the platform's temperature. It is
  /// empty for the default conditions. The arguments must outlive it.
  std::function<void(double, double)>
  conditions_of(ColumnPool &pool, const GridLevels &grids);
} // namespace saiga
