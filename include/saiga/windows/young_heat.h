#pragma once

#include <saiga/analytic/platform.h>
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

    /// Few pulses with that field in a @p region from @p start to @p end. Sinks have a negative
    /// energy. A pulse must not count beyond Platform::drained_variance().
    std::vector<Pulse>
    near(const Box &region, double start, double end) const;
  };
} // namespace saiga
