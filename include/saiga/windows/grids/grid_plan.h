#pragma once

#include <saiga/windows/grids/coarse_grid.h>
#include <saiga/windows/problem.h>

namespace saiga
{
  /// Chooses the knots of level 0. A grid is too stiff at an inner edge, and errs far from it,
  /// where no window can mend that. So kinks and knots go where a pilot solution finds that they
  /// gain most, until the error that is left is within the accuracy, or they would cost too much.
  CoarseGrid
  plan_grid(const ProblemData &data);

  /// Adds knots to such a @p grid, for an error that is several times smaller, to check a run with.
  CoarseGrid
  sharpen_grid(const ProblemData &data, CoarseGrid grid);
} // namespace saiga
