#pragma once

#include <saiga/analytic/material.h>
#include <saiga/tracks/track.h>

namespace saiga
{
  /// The pool of a steady track on a half-space, with the constant k and c of the @p material
  /// (Eagar and Tsai's integral). It takes a fraction of a millisecond, and is smooth in all
  /// settings of the @p laser. Where nothing melts it still grows with the heat, up to a @p tiny
  /// share of the spot radius, which is added to all larger sizes.
  PoolSize
  steady_pool(const Laser::Setting &setting,
              const Laser          &laser,
              const Material       &material,
              double                tiny = 0.01);

  /// What a point under such a track goes through.
  struct SteadyPeak
  {
    double lag, ///< The time from the beam's passing until the point is hottest, in s.
      rise;     ///< Its rise then, in K.
  };

  /// For a point at a @p depth below the middle of the track, in m.
  SteadyPeak
  steady_peak(const Laser::Setting &setting,
              const Laser          &laser,
              const Material       &material,
              double                depth);
} // namespace saiga
