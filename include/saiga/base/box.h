/// @file
/// Axis-aligned boxes, in space or in the parameters of a patch.

#pragma once

#include <saiga/base/vec3.h>

namespace saiga
{
  /// An axis-aligned box, in space or in the parameters of a patch. A default box is empty, and
  /// grows with add(). The functions that measure a box need one that is not empty.
  struct Box
  {
    /// The corner with the least coordinates.
    Vec3 lower{infinity, infinity, infinity};

    /// The corner with the greatest coordinates.
    Vec3 upper{-infinity, -infinity, -infinity};

    /// Enlarges the box just enough to hold @p point.
    void
    add(const Vec3 &point)
    {
      add(Box{point, point});
    }

    /// Enlarges the box just enough to hold the box @p other.
    void
    add(const Box &other)
    {
      for (int d = 0; d < 3; ++d)
        {
          lower[d] = std::min(lower[d], other.lower[d]);
          upper[d] = std::max(upper[d], other.upper[d]);
        }
    }

    /// The point midway between the two corners.
    Vec3
    center() const
    {
      return 0.5 * (lower + upper);
    }

    /// The lengths of the edges in the three directions.
    Vec3
    size() const
    {
      return upper - lower;
    }

    /// The length of the diagonal.
    double
    diameter() const
    {
      return norm(size());
    }

    /// The point whose coordinates relative to this box are @p unit. They run from 0 at the lower
    /// corner to 1 at the upper one.
    Vec3
    at(const Vec3 &unit) const
    {
      const Vec3 s = size();
      return lower + Vec3{unit.x * s.x, unit.y * s.y, unit.z * s.z};
    }

    /// The coordinates of @p point relative to this box, from 0 to 1 inside it. This is the inverse
    /// of at(), and needs a box that is not flat.
    Vec3
    unit_of(const Vec3 &point) const
    {
      const Vec3 s = size(), offset = point - lower;
      return {offset.x / s.x, offset.y / s.y, offset.z / s.z};
    }

    /// The part of this box that corresponds to the part @p unit of the unit cube.
    Box
    at(const Box &unit) const
    {
      return {at(unit.lower), at(unit.upper)};
    }

    /// The corners of @p box in coordinates relative to this box, from 0 to 1 inside it.
    Box
    unit_of(const Box &box) const
    {
      return {unit_of(box.lower), unit_of(box.upper)};
    }

    /// The box that this one shares with @p other. If they do not overlap, the result has a size()
    /// of 0 or less in some direction.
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

    /// The half of the box that is left by a cut across @p direction (0, 1 or 2): the upper one if
    /// @p is_upper, else the lower one.
    Box
    half(const int direction, const bool is_upper) const
    {
      Box piece                                         = *this;
      (is_upper ? piece.lower : piece.upper)[direction] = center()[direction];
      return piece;
    }

    /// The square of the shortest distance to the box @p other. It is 0 if they touch or overlap.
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

    /// The square of the shortest distance to @p point. It is 0 for a point inside.
    double
    squared_distance(const Vec3 &point) const
    {
      return squared_distance(Box{point, point});
    }
  };

  /// The box [0, 1]³: the parameters of a whole patch, and the reference cell.
  constexpr Box unit_cube{{0, 0, 0}, {1, 1, 1}};

  /// The corner of the unit cube with the given @p number, from 0 to 7. Its bits are x, y and z,
  /// with x the lowest, as in deal.II's numbering of vertices.
  inline Vec3
  unit_corner(const int number)
  {
    return {double(number & 1), double((number >> 1) & 1), double((number >> 2) & 1)};
  }
} // namespace saiga
