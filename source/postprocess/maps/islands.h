#pragma once

#include "geometry/bodies.h"

namespace saiga
{

  /// A point of an island, and the area in m² that it stands for in an integral.
  struct AreaSample
  {
    Vec3   point;
    double area;
  };

  /// The midpoint rule on an @p island, with points about @p spacing apart. The areas add up to the
  /// island's own, however thin that is. Some corners of the rim follow with an area of 0, since a
  /// field's extremes tend to lie there.
  std::vector<AreaSample>
  sample_island(const Outline &island, double spacing);

  /// @p point itself if it lies in the @p island, and else the nearest point of its rim.
  Vec3
  nearest_in(const Outline &island, const Vec3 &point);
} // namespace saiga
