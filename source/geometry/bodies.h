#pragma once

#include <saiga/geometry/stack.h>

namespace saiga
{
  /// The connected pieces of @p outline, each with its holes. They are ordered by the least x of
  /// their bounding boxes, and then by the least y.
  std::vector<Outline>
  islands_of(const Outline &outline);

  /// For each loop of each slab of a @p stack, the connected body that it bounds. Bodies are
  /// numbered from 0 in the order in which they begin.
  std::vector<std::vector<int>>
  bodies_of_loops(const Stack &stack);

  /// A lowest point of each connected body of @p stack that does not reach down to the platform.
  std::vector<Vec3>
  loose_bodies(const Stack &stack);
} // namespace saiga
