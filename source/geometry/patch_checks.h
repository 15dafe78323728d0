#pragma once

#include <saiga/geometry/patch.h>

namespace saiga
{
  /// Parameters that cover a side: `degree + 1` a direction inside each span.
  std::vector<Vec3>
  side_samples(const NurbsVolume &shape, int side);

  /// Refuses a patch that is flat, or whose Jacobian changes its sign. It may touch zero.
  void
  require_unfolded(const Patch &patch);

  /// Makes a top or a bottom flat that is so but for the rounding of a file, with a warning.
  void
  level_top_and_bottom(std::vector<Patch> &patches);
} // namespace saiga
