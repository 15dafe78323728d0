#pragma once

#include <saiga/base/vec3.h>

namespace saiga
{
  /// An axis-aligned box, which is empty until a point is added.
  struct Box
  {
    Vec3 lower{infinity, infinity, infinity};
    Vec3 upper{-infinity, -infinity, -infinity};

    void
    add(const Vec3 &point)
    {
      add(Box{point, point});
    }

    void
    add(const Box &other)
    {
      for (int d = 0; d < 3; ++d)
        {
          lower[d] = std::min(lower[d], other.lower[d]);
          upper[d] = std::max(upper[d], other.upper[d]);
        }
    }

    Vec3
    center() const
    {
      return 0.5 * (lower + upper);
    }

    Vec3
    size() const
    {
      return upper - lower;
    }

    double
    diameter() const
    {
      return norm(size());
    }

    /// The point with the coordinates @p unit, which run from 0 to 1.
    Vec3
    at(const Vec3 &unit) const
    {
      const Vec3 s = size();
      return lower + Vec3{unit.x * s.x, unit.y * s.y, unit.z * s.z};
    }

    /// The inverse of at().
    Vec3
    unit_of(const Vec3 &point) const
    {
      const Vec3 s = size(), offset = point - lower;
      return {offset.x / s.x, offset.y / s.y, offset.z / s.z};
    }

    Box
    at(const Box &unit) const
    {
      return {at(unit.lower), at(unit.upper)};
    }

    Box
    unit_of(const Box &box) const
    {
      return {unit_of(box.lower), unit_of(box.upper)};
    }

    /// A size of 0 or less in the result means that the two do not overlap.
    Box
    intersection(Box other) const
    {
      for (int d = 0; d < 3; ++d)
        {
          other.lower[d] = std::max(lower[d], other.lower[d]);
          other.upper[d] = std::min(upper[d], other.upper[d]);
        }
      return other;
    }

    /// The lower or the upper half in one direction.
    Box
    half(const int direction, const bool is_upper) const
    {
      Box piece                                         = *this;
      (is_upper ? piece.lower : piece.upper)[direction] = center()[direction];
      return piece;
    }

    double
    squared_distance(const Box &other) const
    {
      // max(x, 0) as x + |x|, for which compilers emit no branch.
      const auto twice_gap = [](const double a, const double b) {
        return (a + std::abs(a)) + (b + std::abs(b));
      };
      const Vec3 a = lower - other.upper, b = other.lower - upper;
      const Vec3 gap{twice_gap(a.x, b.x), twice_gap(a.y, b.y), twice_gap(a.z, b.z)};
      return dot(gap, gap) / 4;
    }

    double
    squared_distance(const Vec3 &point) const
    {
      return squared_distance(Box{point, point});
    }
  };

  constexpr Box unit_cube{{0, 0, 0}, {1, 1, 1}};

  /// The corner of the unit cube whose coordinates are the three bits of @p number.
  inline Vec3
  unit_corner(const int number)
  {
    return {double(number & 1), double((number >> 1) & 1), double((number >> 2) & 1)};
  }
} // namespace saiga
