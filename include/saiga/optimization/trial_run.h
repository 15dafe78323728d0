#pragma once

#include <saiga/fusion/layer_mapper.h>
#include <saiga/optimization/gauge.h>
#include <saiga/simulation/window_simulation.h>

namespace saiga
{
  /// A simulation with windows that can go back to the start of a layer, and repeat it with other
  /// powers or a longer pause. The fusion map tries the powers, from the heat that the simulation
  /// gives it. All calls are collective.
  class TrialRun
  {
  public:
    /// The @p setup must outlive us. Its end time is put off until the looks at all @p sweeps fit.
    /// The powers of the present layer, and of later ones, may be changed before each read() or
    /// restart().
    TrialRun(Case &setup, const std::vector<std::vector<Sweep>> &sweeps);

    /// Goes on to where a @p layer appears, and returns the part as it then is. The scenes on the
    /// way are shown to @p observe.
    std::shared_ptr<const Part>
    begin_layer(int layer, const WindowSimulation::Observer &observe = {});

    /// Goes back to the start of that layer.
    void
    restart();

    /// Shows the scenes up to the one that holds a @p time.
    void
    run_past(double time, const WindowSimulation::Observer &observe);

    /// Maps that layer with its present powers, and reads the @p gauges. Those of no kind get
    /// zeros. A map that @p is_fine has the accuracy that was asked for, and another a few times
    /// the error.
    std::vector<GaugeValue>
    read(const std::vector<Gauge> &gauges, bool is_fine) const;

    /// Lets all layers after the present one come later by a @p delay in s, and restarts. A
    /// negative delay takes some of an earlier one back.
    void
    postpone(double delay);

    Case &setup;

  private:
    void
    start_simulation();

    const Discretization            discretization;
    const CoarseGrid                grid;
    std::optional<WindowSimulation> simulation;

    int  layer = 0;
    Json layer_start;

    /// What the layer is mapped from, unless it is dark.
    const LayerMapper                mapper;
    std::optional<LayerMapper::Plan> plan;
  };

  /// Lengthens the pause after the present @p layer of a @p trial_run, by as little as lets its top
  /// cool to the @p limit in K. Returns the time that was added, in s. Throws an InputError if the
  /// top never gets so cool. Collective.
  double
  lengthen_pause(TrialRun &trial_run, int layer, double limit);

  /// The highest temperature of the top at a @p time of a @p scene, in K. Collective.
  double
  hottest_of_top(const Process &process, const Scene &scene, double time);
} // namespace saiga
