#include <saiga/base/ranks.h>
#include <saiga/commands/simulate.h>
#include <saiga/simulation/simulator.h>

namespace saiga
{
  namespace
  {
    void
    require_in_order(const std::vector<double> &times, const Case &setup)
    {
      for (std::size_t i = 0; i < times.size(); ++i)
        if (!(times[i] >= 0 && times[i] <= setup.end_time + time_slack(setup.end_time)))
          refuse(setup.parameters.place("Time/End time"),
                 "the temperature is wanted at {:g} s, but the run lasts from 0 to {:g} s.",
                 times[i],
                 setup.end_time);
        else if (i > 0 && times[i] <= times[i - 1])
          refuse("simulate()",
                 "the times must increase, but {:g} s follows {:g} s.",
                 times[i],
                 times[i - 1]);
    }
  } // namespace

  void
  simulate(const Parameters                                       &parameters,
           const std::vector<double>                              &times,
           const std::function<void(const TemperatureFunction &)> &use,
           const Conditions                                       &conditions,
           const double                                            rise)
  {
    std::optional<Case> setup;
    ranks::fail_together([&] { require_in_order(times, setup.emplace(parameters, conditions)); });

    auto       next  = times.begin();
    const auto watch = [&](const Scene &scene) {
      for (; next != times.end() && scene.has_reached(*next); ++next)
        use(TemperatureFunction(scene, *next, rise));
    };
    const auto simulator =
      Simulator::make(*setup, [&](double) { return next != times.end() ? *next : infinity; });
    while (next != times.end())
      if (!simulator->advance(watch))
        return simulator->finish(watch);
  }
} // namespace saiga
