#pragma once

#include <saiga/simulation/simulation.h>

#include "results.h"

namespace saiga
{
  /// Tells how far a run is. The time that is left comes from the recent pace, since a contour on
  /// the rim is far slower than a hatch, and setting up says nothing about either.
  class ProgressLine
  {
  public:
    void
    show(const Case &setup, const Simulation::Progress &done);

  private:
    struct Mark
    {
      double seconds = 0, share = -1;
    };

    Stopwatch watch;
    /// The pace is taken from the older one, which is a quarter to a half of the run ago.
    Mark older, newer;
  };
} // namespace saiga
