#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  /// The exact temperature on the wall of an upright round hole in a half-space, at one time after
  /// a pulse beside it. It is a Fourier series in the angle, whose terms are Weber transforms.
  class RoundWallSolution
  {
  public:
    /// The new pulse must not reach the wall. @p axis is a point on the hole's axis.
    RoundWallSolution(const Pulse    &pulse,
                      const Material &material,
                      const Vec3     &axis,
                      double          radius,
                      double          time);

    /// T - T_c at a point of the wall.
    double
    rise(const Vec3 &point) const;

    /// T̂ - T_c there.
    double
    correction(const Vec3 &point) const;

  private:
    Gaussian field;
    Vec3     axis;
    /// Of cos(n θ), in the Green's function of the plane.
    std::vector<double> terms;
  };
} // namespace saiga
