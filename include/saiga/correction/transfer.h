#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/space/space.h>

namespace saiga
{
  /// A field on a space.
  struct Field
  {
    std::shared_ptr<const Space> space;
    /// Of all degrees of freedom, on every rank.
    std::vector<double> coefficients;
  };

  /// Adds the integrals of @p old plus the @p fields, over the old part, against the node
  /// functions of this rank's cells of @p space. That may have another mesh, or more layers.
  void
  add_transfer_load(const Space         &space,
                    const Field         &old,
                    const Gaussians     &fields,
                    std::vector<double> &node_loads);
} // namespace saiga
