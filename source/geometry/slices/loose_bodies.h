#pragma once

#include <saiga/geometry/stack.h>

namespace saiga
{
  /// A lowest point of each connected body of @p stack that does not reach down to the platform.
  std::vector<Vec3>
  loose_bodies(const Stack &stack);
} // namespace saiga
