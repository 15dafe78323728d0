#pragma once

#include <saiga/analytic/continuous_beam.h>
#include <saiga/geometry/wall_distance.h>

namespace saiga
{
  /// T̃ of a stage: the pulses of one layer that the carrier does not hold yet, with their images in
  /// the platform.
  struct YoungHeat
  {
    PulseTree pulses;
    Platform  platform;
    /// Of the part at that layer.
    std::shared_ptr<const WallDistance> walls;
    /// It has all of the layer's pulses that fire from this time on.
    double since = infinity;
    /// In σ². A pulse loads no wall that is further away.
    double squared_flux_reach = 0;

    /// Few pulses with that field in a @p region from @p start to @p end. Sinks have a negative
    /// energy. A pulse must not count beyond Platform::drained_variance(). The fixed points of a @p
    /// beam replace the pulses that it takes over.
    std::vector<Pulse>
    near(const Box &region, double start, double end, const ContinuousBeam *beam = nullptr) const;
  };
} // namespace saiga
