#pragma once

#include <saiga/scan/beam_profile.h>

namespace saiga
{
  /// Makes the pulses of one beam, with the size, the depth and the absorptivity that each of its
  /// moves has. The pulses point to its profile, so it must outlive them.
  class Emitter
  {
  public:
    /// For the beam with a @p number on a @p path, which must outlive us.
    Emitter(const ScanPath &path, std::size_t number, Laser laser);

    /// One for each beam.
    static std::shared_ptr<const std::vector<Emitter>>
    all_of(const ScanPath &path, const Laser &laser);

    /// In W.
    double
    absorbed_power(const Move &move) const;

    /// What is absorbed from @p start to @p end, in J. The beam's moves from @p first up to @p past
    /// cover that time.
    double
    absorbed_energy(std::size_t first, std::size_t past, double start, double end) const;

    /// A pulse of an @p energy, at a @p time during a @p move.
    Pulse
    pulse(const Move &move, double time, double energy, double stretch_duration = 0) const;

  private:
    const Beam                        &beam;
    int                                number;
    Laser                              laser;
    std::unique_ptr<const BeamProfile> profile;

    /// That of the profile's smallest spot.
    double least_radius;
  };
} // namespace saiga
