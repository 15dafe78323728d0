#pragma once

#include <saiga/scan/beam_shape.h>
#include <saiga/scan/pulse_stream.h>

namespace saiga
{
  /// A BeamShape at one size: its spots, for young heat and for old.
  class BeamProfile
  {
  public:
    /// Throws an InputError if the @p shape gives no valid spots.
    BeamProfile(const BeamShape &shape, double spot_radius);

    /// The spots for heat that has gained this σ², in m², since it was released.
    const std::vector<Spot> &
    spots(double gained_variance) const;

    /// In m: the radius of the smallest spot and of the largest, and the furthest offset.
    double least_radius = infinity, most_radius = 0, extent = 0;

  private:
    /// The first is for no blur. Each further one is for twice the σ² of the one before.
    std::vector<std::vector<Spot>> rungs;

    /// The σ² of the second rung.
    double first_variance = 0;
  };

  /// Appends to @p pulses one for each spot of a @p pulse, with no profile. Their sum is its field
  /// once that has gained a σ² of @p gained_variance.
  void
  append_spots(const Pulse &pulse, double gained_variance, std::vector<Pulse> &pulses);

  /// The least 1/e² radius of a new @p pulse, sideways or downward. It sets the scales in space and
  /// time on which the pulse's field changes.
  inline double
  finest_radius(const Pulse &pulse)
  {
    return std::min(pulse.spot_radius, depth_of(pulse));
  }

  /// How much further a new @p pulse reaches in each direction than a round one of its
  /// finest_radius(), where both have fallen to the value at so many @p sigmas.
  Vec3
  excess_reach(const Pulse &pulse, double sigmas);
} // namespace saiga
