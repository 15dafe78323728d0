#pragma once

#include <saiga/simulation/results.h>
#include <saiga/simulation/simulator.h>

namespace saiga
{
  /// Tells how much of a run's wall time has passed. The time that is left comes from the recent
  /// pace, since layers grow or shrink, a contour is far slower than a hatch, and setting up says
  /// nothing about either.
  class ProgressLine
  {
  public:
    /// The @p setup must outlive us. The run has had the @p earlier seconds before a restart.
    ProgressLine(const Case &setup, double earlier);

    void
    show(const Simulator::Progress &done);

  private:
    struct Mark
    {
      double seconds = 0, work = -1;
    };

    const Case &setup;
    double      earlier;
    Stopwatch   watch;

    /// The pace is taken from the older one, which is a quarter to a half of the run ago.
    Mark older, newer;

    /// When the run is expected to end, in s of the watch, or 0 if that cannot be told yet.
    double ends = 0;
  };
} // namespace saiga
