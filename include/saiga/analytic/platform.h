#pragma once

#include <saiga/analytic/pulse_tree.h>

namespace saiga
{
  /// The platform is a plane, so a mirror sink below it, with its own mirrors in the top and the
  /// platform, holds T̃ at zero there. T̂ is then zero on the bottom too, however thin the part is.
  struct Platform
  {
    /// The height of the top above the platform.
    double depth;

    /// The σ² by which the platform has taken all but 6e-5 of a pulse's heat.
    double
    drained_variance() const
    {
      return 8 * depth * depth;
    }

    /// Calls `visit(shift, sign)` for a pulse on the top, and for each of its images, that comes
    /// within reach of a region with a σ² of @p variance. The region lies from @p shallowest to
    /// @p deepest below the top. The @p shift is that of the centre's z.
    template <typename Visit>
    void
    for_each_image(const double variance,
                   const double shallowest,
                   const double deepest,
                   const Visit &visit) const
    {
      // Most heat is far from the platform, and this test is quicker than the loop's bounds.
      const double squared_reach = PulseTree::squared_reach * variance,
                   beyond        = 2 * depth - deepest;
      if (shallowest >= 0 && shallowest * shallowest <= squared_reach && beyond > 0 &&
          squared_reach < beyond * beyond)
        return visit(0., 1.);

      const double reach = std::sqrt(squared_reach);
      for (int n = int(std::ceil((shallowest - reach) / (2 * depth)));
           2 * depth * n <= deepest + reach;
           ++n)
        visit(-2 * depth * n, n % 2 == 0 ? 1. : -1.);
    }
  };
} // namespace saiga
