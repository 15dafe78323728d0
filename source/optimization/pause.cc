#include <saiga/optimization/trial_run.h>
#include <saiga/postprocess/maps/top_temperature.h>

namespace saiga
{
  namespace
  {
    /// As a share of the accuracy. The top is cooled by so much more of its rise, since a run of
    /// the result plans its own grid and steps.
    constexpr double margin = 0.3;

    /// In s. It is also the most that `Scan/Layers/Recoat time` may be.
    constexpr double longest_pause = 1e5;

    /// A pause that is too short is tried so many times as long.
    constexpr double growth = 4;

    /// The first time from @p earliest on at which the top of a @p layer has cooled to the @p
    /// limit, if that is before the next layer appears.
    std::optional<double>
    cooling_time(TrialRun &trial_run, const int layer, const double earliest, const double limit)
    {
      // A scene is at most as long as the time before it, so this gives the pause to 0.1 %.
      constexpr int n_halvings = 10;

      const double          last = last_time_of(trial_run.setup.path, layer);
      std::optional<double> found;
      trial_run.run_past(last, [&](const Scene &scene) {
        const auto is_cool = [&](const double time) {
          return hottest_of_top(trial_run.setup, scene, time) <= limit;
        };
        if (found || !scene.has_reached(earliest))
          return;
        double hot = std::max(scene.start, earliest), cool = std::min(scene.end, last);
        if (!is_cool(cool))
          return;
        for (int i = 0; i < n_halvings && hot < cool; ++i)
          (is_cool((hot + cool) / 2) ? cool : hot) = (hot + cool) / 2;
        found = cool;
      });
      return found;
    }
  } // namespace

  double
  lengthen_pause(TrialRun &trial_run, const int layer, const double limit)
  {
    const Case               &setup  = trial_run.setup;
    const std::vector<Layer> &layers = setup.path.layers;
    const double given = layers[layer + 1].start, earliest = last_time_of(setup.path, layer),
                 aim = limit - margin * setup.discretization.accuracy *
                                 (limit - setup.material.platform_temperature);
    trial_run.restart();
    if (cooling_time(trial_run, layer, earliest, aim))
      return 0;

    for (double tried = earliest;;)
      {
        const double on_top = layers[layer + 1].start - layers[layer].start;
        if (on_top > longest_pause)
          refuse(
            setup.parameters.place("Optimization/Highest interlayer temperature"),
            "layer {} is still hotter than {:g} K after {:.3g} s. Raise the limit above what the platform and the surroundings keep it at.",
            layer + 1,
            limit,
            on_top);
        trial_run.postpone((growth - 1) * std::max(on_top, setup.laser.pulse_interval));
        if (const auto cool = cooling_time(trial_run, layer, tried, aim))
          {
            trial_run.postpone(std::max(*cool, given) - layers[layer + 1].start);
            return layers[layer + 1].start - given;
          }
        tried = last_time_of(setup.path, layer);
      }
  }
} // namespace saiga
