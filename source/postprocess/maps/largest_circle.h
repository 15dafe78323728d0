#pragma once

#include <saiga/base/vec3.h>

#include <vector>

namespace saiga
{
  struct Circle
  {
    Vec3   center;
    double radius = 0;
  };

  /// The largest circle that holds no point of an @p edge, to 0.5 %. Its centre lies in a level
  /// square of this @p side around one of the @p middles. The search ends at a radius that is
  /// large @p enough.
  Circle
  largest_circle(const std::vector<Vec3> &edge,
                 const std::vector<Vec3> &middles,
                 double                   side,
                 double                   enough);
} // namespace saiga
