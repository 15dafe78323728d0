#pragma once

#include <saiga/estimate/forecast.h>
#include <saiga/simulation/mesh_simulation.h>

namespace saiga
{
  /// Tells how far a run is. With windows, the time that is left comes from the forecast, scaled to
  /// the pace so far. Otherwise it comes from the recent pace, since a contour on the rim is far
  /// slower than a hatch, and setting up says nothing about either.
  class ProgressLine
  {
  public:
    /// @p hierarchy is null without windows. The run is at the time @p start.
    ProgressLine(const PreparedCase &prepared, const Hierarchy *hierarchy, double start);

    void
    show(const MeshSimulation::Progress &done);

  private:
    /// The share that is done and the seconds that are left, once they can be told.
    using Estimate = std::optional<std::pair<double, double>>;

    Estimate
    from_forecast(double time);

    Estimate
    from_recent_pace(const MeshSimulation::Progress &done);

    struct Mark
    {
      double seconds = 0, share = -1;
    };

    const PreparedCase     &prepared;
    const Hierarchy        *hierarchy;
    double                  start, forecasting = 0;
    std::optional<Forecast> forecast;
    Stopwatch               watch;
    /// The pace is taken from the older one, which is a quarter to a half of the run ago.
    Mark older, newer;
  };
} // namespace saiga
