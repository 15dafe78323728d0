#pragma once

#include <saiga/geometry/patch.h>

namespace saiga
{
  /// Relative to the part's size. A side whose heights differ by less is flat, and two such heights
  /// are the same. Files often have only six digits.
  constexpr double flatness = 1e-6;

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
