#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/space/quadrature.h>

namespace saiga
{
  /// The one assembly loop: FEValues on each cell, then C K Cᵀ with the cell's extraction.
  Matrices
  assemble(const Space &space, const WallSurvey &survey);

  /// The terms of Nitsche's method at one point of the bottom.
  struct NitscheTerms
  {
    NitscheTerms(const Element &element, const SurfacePoint &point, double thinness);

    /// The node functions, and their outward derivatives times the point's area.
    NodeValues values, slopes;
    /// The penalty, times the point's area.
    double penalty;
  };
} // namespace saiga
