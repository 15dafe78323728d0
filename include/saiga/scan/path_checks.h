#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>

namespace saiga
{
  /// Relative to the part's size. A height of the path that is this near to a layer's top, or to
  /// the part's, is on it. Files often have only six digits.
  constexpr double height_slack = 1e-6;

  /// Refuses a path with a layer that the part does not have, or that is lit further than
  /// @p overshoot outside its layer.
  void
  require_path_on_part(const ScanPath &path, const Part &part, double overshoot);
} // namespace saiga
