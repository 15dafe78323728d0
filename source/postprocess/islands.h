#pragma once

#include <saiga/geometry/outline.h>

namespace saiga
{
  /// The connected pieces of @p outline, each with its holes. They are ordered by the least x of
  /// their bounding boxes, and then by the least y.
  std::vector<Outline>
  islands_of(const Outline &outline);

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
