#pragma once

#include <saiga/tracks/source_fit.h>
#include <saiga/tracks/track_case.h>

namespace saiga
{
  /// Fits the laser of a case to its measured tracks. It alternates between a SourceFit and a
  /// simulation of all tracks, until the two agree.
  class Calibration
  {
  public:
    /// Declares the subsection `Calibration`.
    static void
    declare_parameters(Parameters &parameters);

    /// Throws an InputError if the measurements do not suffice. The @p setup must outlive us.
    explicit Calibration(const TrackCase &setup);

    /// Collective.
    void
    run();

    std::vector<SourceFit::Number> fitted;

    /// The rest is set by run().
    Laser laser{};

    /// The pools of that laser.
    std::vector<PoolSize> simulated;

    /// Each track's pool from a fit that has not seen it. Empty if there are too few tracks.
    std::vector<PoolSize> left_out;

    /// How often all tracks were simulated.
    int n_rounds = 0;

  private:
    const TrackCase &setup;
  };

  /// Sets the @p parameters in the subsection `Laser` that a calibration fits to those of a @p
  /// laser.
  void
  store_calibration(const Laser &laser, Parameters &parameters);
} // namespace saiga
