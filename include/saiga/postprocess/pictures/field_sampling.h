#pragma once

#include <saiga/postprocess/pictures/window_budget.h>
#include <saiga/postprocess/vtk.h>

namespace saiga
{
  /// This rank's piece of a picture of the whole part, at a @p time in s within the @p scene. Its
  /// points have `temperature` in K, and its two terms `analytic` and `correction`. Collective.
  ///
  /// The cells are cut finely enough to show each pulse, which deal.II's `DataOut` cannot do, since
  /// it samples all cells alike. Neighbours share whole faces and their points, also across patches
  /// and ranks, so slices and contours have no cracks.
  vtk::Grid
  sample_field(const Scene &scene, double time, WindowBudget &budget);

  /// A picture of the cells of a @p space that this rank owns. Each has points of its own, with its
  /// refinement `level`, its longest edge as `size` in m, and its `rank`. Not collective.
  vtk::Grid
  sample_mesh(const Space &space);
} // namespace saiga
