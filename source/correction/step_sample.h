#pragma once

#include <saiga/correction/solution.h>

namespace saiga
{
  /// Enough of a span's @p steps to show all that happens in it, with the first and the last.
  std::vector<const Solution *>
  thinned(const std::vector<Solution> &steps);

  /// The few steps at which a cell's error is worth estimating. The beam passes each cell at
  /// another time, so each has its own.
  struct StepSample
  {
    /// Chooses among @p all, which share a space, by T̂ in the middle of the cell.
    StepSample(int cell, const std::vector<const Solution *> &all);

    /// Those at which T̂ changes fastest, that at which it is largest, and the last, in their order.
    std::vector<const Solution *> steps;
    /// The largest |T̂ - T_c| in the middle of the cell.
    double rise = 0;
  };
} // namespace saiga
