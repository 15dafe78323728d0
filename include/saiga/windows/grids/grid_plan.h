#pragma once

#include <saiga/analytic/material.h>
#include <saiga/windows/grids/coarse_grid.h>

namespace saiga
{
  /// Chooses the knots of level 0. A grid is too stiff at an inner edge, and errs far from it,
  /// where no window can mend that. So kinks and knots go where a pilot solution finds that they
  /// gain most, until the error that is left is within the accuracy, or they would cost too much.
  class GridPlanner
  {
  public:
    /// All must outlive us.
    GridPlanner(const Part           &part,
                const ScanPath       &path,
                const Laser          &laser,
                const Material       &material,
                const Discretization &discretization);

    CoarseGrid
    plan() const;

    /// Adds knots to a @p grid of plan(), for an error that is several times smaller, to check a
    /// run with.
    CoarseGrid
    sharpen(CoarseGrid grid) const;

  private:
    CoarseGrid
    refine(CoarseGrid grid, bool is_check) const;

    const Part           &part;
    const ScanPath       &path;
    const Laser          &laser;
    const Material       &material;
    const Discretization &discretization;
    /// In s: how long a beam is lit in the longest layer, and in all.
    double longest_lit = 0, all_lit = 0;
  };
} // namespace saiga
