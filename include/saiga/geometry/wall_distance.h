#pragma once

#include <saiga/geometry/part.h>

namespace saiga
{
  /// How far points of a part are from its walls: every surface but the top and the bottom.
  class WallDistance
  {
  public:
    /// Prepares the search on @p part. Curved walls are followed to about @p tolerance, in metres,
    /// near the top, and more roughly further down.
    WallDistance(const Part &part, double tolerance);

    /// The distance from @p point to the nearest wall, or @p limit if that is less, in metres.
    double
    operator()(const Vec3 &point, double limit) const;

  private:
    Stack stack;
  };
} // namespace saiga
