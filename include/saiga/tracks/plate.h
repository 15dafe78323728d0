#pragma once

#include <saiga/analytic/material.h>
#include <saiga/tracks/track.h>

namespace saiga
{
  /// Simulates steady single tracks on a bare plate, which is so large that they do not feel its
  /// walls. It has the platform's temperature. A round beam on constant properties has its pool in
  /// closed form, and all others by finite volumes.
  struct Plate
  {
    Material material;
    /// See `Discretization/Accuracy`.
    double accuracy;

    /// Whether the length is that above the solidus. All else is above the liquidus.
    bool has_length_at_solidus = false;

    /// The pool of the continuous beam, or zeros if nothing melts. Any thread of any rank may ask.
    PoolSize
    pool(const Laser::Setting &setting, const Laser &laser) const;

    /// Those of all @p tracks, which the threads and the ranks share. Collective.
    std::vector<PoolSize>
    pools(const std::vector<Track> &tracks, const Laser &laser) const;
  };
} // namespace saiga
