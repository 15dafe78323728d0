#include <saiga/base/tolerances.h>
#include <saiga/optimization/trial_run.h>
#include <saiga/postprocess/maps/layer_start.h>
#include <saiga/postprocess/maps/top_temperature.h>

namespace saiga
{
  TrialRun::TrialRun(Case &setup, const std::vector<std::vector<Sweep>> &sweeps)
    : setup(setup)
    , discretization(setup.discretization_for_windows())
    , grid(plan_grid(setup.problem_data(discretization)))
    , mapper(
        *setup.part,
        setup.path,
        setup.laser,
        setup.material,
        // With their cells halved, the gauges have about the accuracy. Latent heat needs
        // smaller ones.
        {setup.part->bounding_box().diameter(),
         0,
         0,
         (setup.material.transform ? 0.8 : 1) * Tolerances(discretization.accuracy).fusion_factor})
  {
    for (std::size_t l = 0; l < sweeps.size(); ++l)
      for (const Sweep &sweep : sweeps[l])
        for (const Segment &segment : sweep.segments)
          setup.end_time =
            std::max(setup.end_time,
                     setup.path.layers[l].start + segment.look_time() + setup.laser.pulse_interval);
    start_simulation();
  }

  void
  TrialRun::start_simulation()
  {
    simulation.emplace(setup, discretization, grid, [this](const double time) {
      return LayerStart::next_look(setup, time, [](int) { return true; });
    });
  }

  std::shared_ptr<const Part>
  TrialRun::begin_layer(const int number, const WindowSimulation::Observer &observe)
  {
    layer = number;
    plan.reset();
    const auto take = [&](const std::optional<LayerStart> &start, const Scene &scene) {
      if (!plan && start && start->layer == layer && (plan = mapper.plan(layer, start->time)))
        start->sample_heat(setup, scene, *plan);
    };

    const double start = setup.path.layers[layer].start;
    while (simulation->progress().time < start - time_slack(start) &&
           simulation->advance([&](const Scene &scene) {
             if (observe)
               observe(scene);
             take(LayerStart::of_next_layer(setup, scene), scene);
           }))
      ;
    layer_start = simulation->save();
    if (const double light = setup.next_lit(start); !plan && light < setup.end_of_layer(layer))
      {
        run_past(light,
                 [&](const Scene &scene) { take(LayerStart::of_own_layer(setup, scene), scene); });
        restart();
      }
    if (plan)
      plan->grids.forcing = &setup.forcing;
    return simulation->levels().built(layer)->part;
  }

  void
  TrialRun::restart()
  {
    simulation->restore(layer_start);
  }

  void
  TrialRun::run_past(const double time, const WindowSimulation::Observer &observe)
  {
    while (simulation->progress().time <= time + time_slack(time) && simulation->advance(observe))
      ;
  }

  std::vector<GaugeValue>
  TrialRun::read(const std::vector<Gauge> &gauges, const bool is_fine) const
  {
    return plan ? mapper.read(*plan, {gauges.begin(), gauges.end()}, is_fine) :
                  std::vector<GaugeValue>(gauges.size());
  }

  void
  TrialRun::postpone(const double delay)
  {
    ScanPath    &path = setup.path;
    const double from = path.layers[layer + 1].start;
    for (Beam &beam : path.beams)
      for (auto move = beam.moves.rbegin(); move != beam.moves.rend() && move->start >= from;
           ++move)
        {
          move->start += delay;
          move->end += delay;
        }
    for (std::size_t later = layer + 1; later < path.layers.size(); ++later)
      path.layers[later].start += delay;
    path.duration += delay;
    setup.end_time += delay;

    // Conditions that vary were fitted up to the old end time only.
    if (delay > 0 && !setup.forcing.is_default())
      {
        simulation.reset();
        setup.forcing = Case(setup.parameters, Process(setup)).forcing;
        start_simulation();
      }
    restart();
  }

  double
  hottest_of_top(const Process &process, const Scene &scene, const double time)
  {
    double hottest = 0;
    for (const IslandTemperature &island : read_top(process, scene, std::max(time, scene.start)))
      hottest = std::max(hottest, island.hottest);
    return hottest;
  }
} // namespace saiga
