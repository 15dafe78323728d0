#pragma once

#include <saiga/analytic/pulse_field.h>

#include <functional>

namespace saiga
{
  /// The exact T - T_c at any point on the wall of an upright round hole in a half-space, at one
  /// time after a pulse beside it. It is a Fourier series in the angle, whose terms are Weber
  /// transforms. The new pulse must not reach the wall, and would have this @p field in a
  /// half-space. @p axis is a point on the hole's axis.
  std::function<double(const Vec3 &)>
  rise_on_round_wall(const PulseField &field, const Vec3 &axis, double radius);
} // namespace saiga
