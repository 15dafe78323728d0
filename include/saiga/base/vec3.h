#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

namespace saiga
{
  constexpr double pi       = 3.14159265358979323846;
  constexpr double infinity = std::numeric_limits<double>::infinity();

  /// A point or a direction. It spares most files the compile time of dealii::Point.
  struct Vec3
  {
    double x = 0, y = 0, z = 0;

    double &
    operator[](const int d)
    {
      return d == 0 ? x : (d == 1 ? y : z);
    }

    double
    operator[](const int d) const
    {
      return d == 0 ? x : (d == 1 ? y : z);
    }
  };

  inline Vec3
  operator+(const Vec3 &a, const Vec3 &b)
  {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }

  inline Vec3
  operator-(const Vec3 &a, const Vec3 &b)
  {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }

  inline Vec3
  operator*(const double s, const Vec3 &a)
  {
    return {s * a.x, s * a.y, s * a.z};
  }

  inline Vec3
  operator/(const Vec3 &a, const double s)
  {
    return {a.x / s, a.y / s, a.z / s};
  }

  inline Vec3 &
  operator+=(Vec3 &a, const Vec3 &b)
  {
    return a = a + b;
  }

  inline double
  dot(const Vec3 &a, const Vec3 &b)
  {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }

  inline Vec3
  cross(const Vec3 &a, const Vec3 &b)
  {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  inline double
  norm(const Vec3 &a)
  {
    return std::sqrt(dot(a, a));
  }

  /// The point the share @p s of the way from @p a to @p b.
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

  /// "(x, y, z)", for messages.
  std::string
  to_string(const Vec3 &point);

  /// The derivatives of a position by its three parameters.
  using Jacobian = std::array<Vec3, 3>;

  inline double
  determinant(const Jacobian &j)
  {
    return dot(j[0], cross(j[1], j[2]));
  }

  /// The gradients of the three parameters: the rows of the inverse.
  inline Jacobian
  inverse(const Jacobian &j)
  {
    const double s = 1 / determinant(j);
    return {s * cross(j[1], j[2]), s * cross(j[2], j[0]), s * cross(j[0], j[1])};
  }

  /// The sum of j[d] * v[d].
  inline Vec3
  combine(const Jacobian &j, const Vec3 &v)
  {
    return v.x * j[0] + v.y * j[1] + v.z * j[2];
  }
} // namespace saiga
