#pragma once

#include <saiga/simulation/results.h>
#include <saiga/windows/grids/coarse_grid.h>

namespace saiga
{
  /// What a run with windows will cost on this machine.
  struct Forecast
  {
    /// In s: "simulation", the "estimate" of the error, and each postprocessor that takes any.
    std::map<std::string, double> seconds;

    /// The most that one rank holds.
    double bytes = 0;
  };

  /// Times a sample of the real work: a few layers from a cold start, and in each some of the
  /// scenes that each watcher looks at. The watchers are spent afterwards. They write into a
  /// temporary folder in that of the results. Collective.
  Forecast
  forecast(PreparedCase &prepared, const CoarseGrid &grid);
} // namespace saiga
