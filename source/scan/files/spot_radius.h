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

  /// The smallest spot radius of any beam on a @p path. It sets the finest scale of a run.
  inline double
  least_spot_radius(const ScanPath &path, const Laser &laser)
  {
    double least = infinity;
    for (const Beam &beam : path.beams)
      least = std::min(least, spot_radius_of(beam, laser));
    return path.beams.empty() ? laser.spot_radius : least;
  }

  /// What a @p move of a @p beam is made with.
  inline Laser::Setting
  setting_of(const Move &move, const Beam &beam, const Laser &laser)
  {
    return {
      move.power, norm(move.to - move.from) / (move.end - move.start), spot_radius_of(beam, laser)};
  }
} // namespace saiga
