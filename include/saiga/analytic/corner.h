#pragma once

#include <saiga/analytic/pulse_field.h>

namespace saiga
{
  /// Two upright plane walls that meet in an edge, and reach without end.
  struct Corner
  {
    /// A point of the edge, and a horizontal vector from there along the first wall.
    Vec3 edge, first_wall;
    /// The angle of the solid, counter-clockwise from the first wall. Above π at an inner corner.
    double opening;

    /// The angle of @p point from the first wall. It is from 0 to the opening within the solid.
    double
    angle_of(const Vec3 &point) const;

    /// The point at a horizontal distance from `edge`, and an angle from the first wall.
    Vec3
    at(double radius, double angle) const;

    /// The horizontal distance from the edge.
    double
    radius_of(const Vec3 &point) const
    {
      return std::hypot(point.x - edge.x, point.y - edge.y);
    }
  };

  /// The series of rise_in_corner() overflows if the pulse is many more σ from the edge than this.
  constexpr double most_sigmas_from_corner = 15;

  /// The exact T - T_c at a @p point of an adiabatic @p corner, after a pulse on its top that would
  /// have this @p field in a half-space. The new pulse must not reach the walls. It is a series of
  /// Bessel functions of the orders ν = n π / opening, and so goes with r^(π / opening) at the
  /// edge.
  double
  rise_in_corner(const PulseField &field, const Corner &corner, const Vec3 &point);
} // namespace saiga
