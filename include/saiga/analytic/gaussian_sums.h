#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  /// The sum of all @p fields at each of the @p points, by the vector kernel in pulse_sum.cc.
  std::vector<double>
  sum_values(const Gaussians &fields, const std::vector<Vec3> &points);

  /// The gradient of that sum, times one of the @p vectors at each point.
  std::vector<double>
  sum_slopes(const Gaussians         &fields,
             const std::vector<Vec3> &points,
             const std::vector<Vec3> &vectors);
} // namespace saiga
