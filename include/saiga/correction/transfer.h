#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/space/quadrature.h>
#include <saiga/space/space.h>

#include <functional>

namespace saiga
{
  /// A field on a space.
  struct Field
  {
    std::shared_ptr<const Space> space;
    /// Of all degrees of freedom, on every rank.
    std::vector<double> coefficients;
  };

  /// Replaces the values of a field at some points by those of another.
  using Conversion = std::function<void(const std::vector<VolumePoint> &, std::vector<double> &)>;

  /// Adds the integrals of @p old plus the @p fields, over the old part, against the node
  /// functions of this rank's cells of @p space. That may have another mesh, or more layers. With
  /// @p convert, it integrates what that makes of their sum.
  void
  add_transfer_load(const Space         &space,
                    const Field         &old,
                    const Gaussians     &fields,
                    const Conversion    &convert,
                    std::vector<double> &node_loads);
} // namespace saiga
