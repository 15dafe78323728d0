/// @file
/// Points, vectors and Jacobians in three dimensions.

#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

namespace saiga
{
  /// The number π.
  constexpr double pi = 3.14159265358979323846;

  /// Positive infinity, which also stands for "no limit" and for "never".
  constexpr double infinity = std::numeric_limits<double>::infinity();

  /// A point or a vector in three dimensions, which is zero by default. Positions in space are in
  /// metres, and z points up from the build platform. It stands in for dealii::Point<3> and
  /// dealii::Tensor<1, 3>, so that most files compile without deal.II's headers.
  struct Vec3
  {
    double x = 0, ///< The first coordinate.
      y      = 0, ///< The second coordinate.
      z      = 0; ///< The third coordinate.

    /// The coordinate in the direction @p d, for writing: x for 0, y for 1 and z for 2.
    double &
    operator[](const int d)
    {
      return d == 0 ? x : (d == 1 ? y : z);
    }

    /// The coordinate in the direction @p d, which is x for 0, y for 1 and z for 2.
    double
    operator[](const int d) const
    {
      return d == 0 ? x : (d == 1 ? y : z);
    }
  };

  /// The sum of the vectors @p a and @p b.
  inline Vec3
  operator+(const Vec3 &a, const Vec3 &b)
  {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }

  /// The vector from @p b to @p a.
  inline Vec3
  operator-(const Vec3 &a, const Vec3 &b)
  {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }

  /// The vector @p a times the number @p s.
  inline Vec3
  operator*(const double s, const Vec3 &a)
  {
    return {s * a.x, s * a.y, s * a.z};
  }

  /// The vector @p a divided by the number @p s.
  inline Vec3
  operator/(const Vec3 &a, const double s)
  {
    return {a.x / s, a.y / s, a.z / s};
  }

  /// Adds the vector @p b to @p a, and returns @p a.
  inline Vec3 &
  operator+=(Vec3 &a, const Vec3 &b)
  {
    return a = a + b;
  }

  /// The scalar product of @p a and @p b.
  inline double
  dot(const Vec3 &a, const Vec3 &b)
  {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }

  /// The cross product @p a × @p b.
  inline Vec3
  cross(const Vec3 &a, const Vec3 &b)
  {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  /// The Euclidean length of @p a.
  inline double
  norm(const Vec3 &a)
  {
    return std::sqrt(dot(a, a));
  }

  /// The point a + s (b - a) on the line through @p a and @p b. It is @p a where @p s is 0, and
  /// @p b where it is 1.
  inline Vec3
  between(const Vec3 &a, const Vec3 &b, const double s)
  {
    return a + s * (b - a);
  }

  /// The point of the segment from @p a to @p b that is nearest to @p point.
  inline Vec3
  nearest_on_segment(const Vec3 &point, const Vec3 &a, const Vec3 &b)
  {
    const double square = dot(b - a, b - a);
    return square == 0 ? a : between(a, b, std::clamp(dot(point - a, b - a) / square, 0., 1.));
  }

  /// The text "(x, y, z)" of a @p point, with six digits, for messages. A coordinate that is mere
  /// rounding noise beside the others is printed as 0.
  std::string
  to_string(const Vec3 &point);

  /// The Jacobian matrix of a map from three parameters to space, by columns. Entry d is the
  /// derivative of the position by parameter d.
  using Jacobian = std::array<Vec3, 3>;

  /// The determinant of @p j, which is the volume in space for each unit of volume in the
  /// parameters. It is positive for a right-handed map.
  inline double
  determinant(const Jacobian &j)
  {
    return dot(j[0], cross(j[1], j[2]));
  }

  /// The inverse of @p j, by rows: entry d is the gradient of parameter d in space. The determinant
  /// must not be 0.
  inline Jacobian
  inverse(const Jacobian &j)
  {
    const double s = 1 / determinant(j);
    return {s * cross(j[1], j[2]), s * cross(j[2], j[0]), s * cross(j[0], j[1])};
  }

  /// The sum of `v[d] * j[d]` over the three directions. For a Jacobian @p j this turns a step @p v
  /// in the parameters into one in space. For its inverse() it turns a gradient by the parameters
  /// into one in space.
  inline Vec3
  combine(const Jacobian &j, const Vec3 &v)
  {
    return v.x * j[0] + v.y * j[1] + v.z * j[2];
  }
} // namespace saiga
