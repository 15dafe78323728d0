#pragma once

#include <saiga/geometry/outline.h>

/// Measures of segments and polylines.
namespace saiga
{
  inline Box
  box_of(const std::vector<Vec3> &points)
  {
    Box box;
    for (const Vec3 &point : points)
      box.add(point);
    return box;
  }

  inline double
  length_of(const std::vector<Vec3> &points)
  {
    double length = 0;
    for (std::size_t i = 1; i < points.size(); ++i)
      length += norm(points[i] - points[i - 1]);
    return length;
  }

  /// The shares of the way @p from one point @p to another between which it lies in a @p box, seen
  /// from above. If it misses the box, the first is not below the second.
  inline std::pair<double, double>
  shares_within(const Vec3 &from, const Vec3 &to, const Box &box)
  {
    double first = 0, last = 1;
    for (int d = 0; d < 2; ++d)
      if (std::max(from[d], to[d]) < box.lower[d] || std::min(from[d], to[d]) > box.upper[d])
        return {1, 0};
      else if (const double way = to[d] - from[d]; way != 0)
        {
          const double a = (box.lower[d] - from[d]) / way, b = (box.upper[d] - from[d]) / way;
          first = std::max(first, std::min(a, b));
          last  = std::min(last, std::max(a, b));
        }
    return {first, last};
  }
} // namespace saiga
