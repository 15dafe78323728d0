#pragma once

#include <saiga/analytic/pulse_sum.h>

namespace saiga
{
  /// The young heat of a beam on a straight line, as seen from one point at one time.
  struct Streak
  {
    /// The point, from where the beam is now, or would be if it had gone on.
    Vec3 offset;
    Vec3 velocity;
    /// The ages of the heat, in s. The youngest is 0 while the beam shines.
    double youngest, oldest;
    /// See head_start().
    double head_start;
    /// Absorbed, in W.
    double power;

    /// The head start of the depth, less that of the spot radius.
    double extra_head_start = 0;
  };

  /// Its field in a half-space. That is good to about 1e-4 of its peak while the oldest heat has up
  /// to 100 times the spot's σ², and lies up to 3 of its own σ behind the beam.
  Sample
  field_of(const Streak &streak, const Material &material);
} // namespace saiga
