#pragma once

#include <saiga/estimate/readings.h>
#include <saiga/simulation/results.h>
#include <saiga/simulation/window_simulation.h>

namespace saiga
{
  /// Estimates a run's error, once it has ended, by a second opinion: a sample of its temperatures
  /// is computed again with windows that are finer in every respect. Those have more levels, wider
  /// margins, longer spin-ups, shorter steps, less merging, and more knots at the inner edges.
  class ErrorEstimate
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    /// @p prepared must outlive us.
    explicit ErrorEstimate(const PreparedCase &prepared);

    /// The layers at which the second opinion takes over from a run on these levels. So it need not
    /// go through all of a long build.
    std::set<int>
    origins(const Hierarchy &hierarchy) const;

    /// What is left of a run with windows.
    struct Trace
    {
      CoarseGrid                grid;
      WindowSimulation::Origins origins;
    };

    struct Result
    {
      /// As a share of a point's peak rise, and the reading that has it.
      double  error = 0;
      Reading worst{};
    };

    /// None for a run on one mesh without probes, if there is nothing to read, or once
    /// `is_stopped()`. Collective.
    std::optional<Result>
    make(const std::optional<Trace> &trace, const std::function<bool()> &is_stopped) const;

    /// The seconds that make() will take for a @p simulation, from timing one of its layers. The
    /// run itself takes so many seconds @p per_layer without outputs. Collective.
    double
    forecast(const WindowSimulation &simulation, double per_layer) const;

    /// The entry `estimate` of summary.json.
    Json
    describe(const Result &result) const;

    /// Logs the estimate, and warns if it is beyond the accuracy.
    void
    tell(const Result &result) const;

  private:
    const Case &setup;

    bool          has_probes;
    std::set<int> checked_layers;
  };
} // namespace saiga
