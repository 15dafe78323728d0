#pragma once

#include <saiga/optimization/gauge.h>
#include <saiga/simulation/window_simulation.h>

namespace saiga
{
  /// A simulation with windows that can go back to the start of a layer, and repeat it with other
  /// powers or a longer pause. It keeps the layer's windows, so a repeat costs only their steps.
  /// All calls are collective.
  class Rehearsal
  {
  public:
    /// The @p setup must outlive us. Its end time is put off until the looks at all @p sweeps fit.
    /// The powers of the present layer, and of later ones, may be changed before each restart().
    Rehearsal(Case &setup, const std::vector<std::vector<Sweep>> &sweeps);

    /// Goes on to where a @p layer appears, and returns the part as it then is.
    std::shared_ptr<const Part>
    begin_layer(int layer);

    /// Goes back to the start of that layer.
    void
    restart();

    /// Shows the scenes up to the one that holds a @p time.
    void
    run_past(double time, const WindowSimulation::Observer &observe);

    /// What is done with the gauge of some number, in the scene that holds its time.
    using Look = std::function<std::vector<double>(const Scene &, std::size_t)>;

    /// Goes on until @p look has been at all @p gauges that lie in the part, and returns the
    /// numbers that it gave for each. Threads and ranks share them. Each scene is shown to @p
    /// observe too.
    std::vector<std::vector<double>>
    look_at(const std::vector<Gauge>         &gauges,
            const Look                       &look,
            const WindowSimulation::Observer &observe = {});

    /// Lets all layers after the present one come later by a @p delay in s, and restarts. A
    /// negative delay takes some of an earlier one back.
    void
    postpone(double delay);

    Case &setup;

    /// The start of the line that shows the progress.
    std::string activity;

  private:
    void
    start_simulation();

    const Discretization            discretization;
    const CoarseGrid                grid;
    std::optional<WindowSimulation> simulation;

    int  layer = 0;
    Json layer_start;

    /// The next time at which somebody will look.
    double next_look = infinity;
  };

  /// The highest temperature of the top at a @p time of a @p scene, in K. Collective.
  double
  hottest_of_top(const Process &process, const Scene &scene, double time);
} // namespace saiga
