#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/conditions/forcing.h>
#include <saiga/space/quadrature.h>

namespace saiga
{
  /// The one assembly loop: FEValues on each cell, then C K Cᵀ with the cell's extraction. K has
  /// Nitsche's terms on the surfaces whose temperature the @p forcing fixes.
  Matrices
  assemble(const Space &space, const WallSurvey &survey, const Forcing &forcing = Forcing::none());

  /// The terms of Nitsche's method at one point of a surface whose temperature is fixed.
  struct NitscheTerms
  {
    NitscheTerms(const Element &element, const SurfacePoint &point, double thinness);

    /// The node functions, and their outward derivatives times the point's area.
    NodeValues values, slopes;
    /// The penalty, times the point's area.
    double penalty;
  };
} // namespace saiga
