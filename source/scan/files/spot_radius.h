#pragma once

#include <saiga/scan/path.h>

namespace saiga
{
  /// A beam's own spot radius, or the laser's if it has none.
  inline double
  spot_radius_of(const Beam &beam, const Laser &laser)
  {
    return beam.spot_radius > 0 ? beam.spot_radius : laser.spot_radius;
  }

  /// What a @p move of a @p beam is made with.
  inline Laser::Setting
  setting_of(const Move &move, const Beam &beam, const Laser &laser)
  {
    return {
      move.power, norm(move.to - move.from) / (move.end - move.start), spot_radius_of(beam, laser)};
  }
} // namespace saiga
