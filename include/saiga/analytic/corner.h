#pragma once

#include <saiga/analytic/gaussians.h>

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

  /// The exact temperature in an adiabatic corner, at one time after a pulse on its top. It is a
  /// series of Bessel functions of the orders ν = n π / opening, and so goes with r^(π / opening)
  /// at the edge.
  class CornerSolution
  {
  public:
    /// The series overflows if the pulse is many more σ from the edge than this.
    static constexpr double most_sigmas = 15;

    /// The new pulse must not reach the walls.
    CornerSolution(const Pulse &pulse, const Material &material, const Corner &corner, double time);

    /// T - T_c at a point of the solid.
    double
    rise(const Vec3 &point) const;

    /// T̂ - T_c there.
    double
    correction(const Vec3 &point) const;

  private:
    Gaussian field;
    Corner   corner;
  };
} // namespace saiga
