#pragma once

#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  /// A time at which a point may be at its hottest.
  struct Look
  {
    double time;
    int    point;
  };

  /// The looks at some points during one layer, in the order of time. They are dense while the
  /// heat of the nearest passes arrives, and a few more catch the slow warming of the whole part.
  std::vector<Look>
  schedule_looks(const Process &process, int layer, const std::vector<Vec3> &points);
} // namespace saiga
