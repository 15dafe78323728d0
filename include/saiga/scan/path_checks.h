#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>

namespace saiga
{
  /// Refuses a path with a layer that the part does not have, or that is lit further than
  /// @p overshoot outside its layer.
  void
  require_path_on_part(const ScanPath &path, const Part &part, double overshoot);
} // namespace saiga
