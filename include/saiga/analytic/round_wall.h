#pragma once

#include <saiga/analytic/pulse_field.h>

namespace saiga
{
  /// The exact temperature on the wall of an upright round hole in a half-space, at one time after
  /// a pulse beside it. It is a Fourier series in the angle, whose terms are Weber transforms.
  class RoundWallSolution
  {
  public:
    /// The new pulse must not reach the wall, and would have this @p field in a half-space.
    /// @p axis is a point on the hole's axis.
    RoundWallSolution(const PulseField &field, const Vec3 &axis, double radius);

    /// T - T_c at a point of the wall.
    double
    rise(const Vec3 &point) const;

  private:
    PulseField field;
    Vec3       axis;
    /// Of cos(n θ), in the Green's function of the plane.
    std::vector<double> terms;
  };
} // namespace saiga
