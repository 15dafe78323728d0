#include <saiga/analytic/deposit.h>
#include <saiga/postprocess/scenes/step_scene.h>
#include <saiga/simulation/mesh_simulation.h>

#include "base/require_finite.h"

namespace saiga
{
  // These names are part of the checkpoint format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Energy, absorbed, spilled, to_platform, added, lost)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Simulator::Progress,
                                     time,
                                     layer,
                                     most_dofs,
                                     most_cells,
                                     steps,
                                     pulses,
                                     energy)

  MeshSimulation::MeshSimulation(const Case &setup)
    : setup(setup)
    , problem(setup)
  {
    if (setup.discretization.refinement == Refinement::adaptive)
      adaptivity =
        std::make_unique<Adaptivity>(setup.parameters, setup.discretization, setup.material);
    if (setup.n_layers() > 1) // better now than after hours
      LayerSolver(problem, setup.n_layers() - 1, nullptr);
    start_layer(0, {});
  }

  bool
  MeshSimulation::advance(const Observer &observe)
  {
    if (done.steps == 0 && done.layer == 0)
      done.energy.added = solver->correction().start();

    // The half-space of the old pulses does not fit a new top, so T̂ takes them all over.
    while (done.time >= setup.end_of_layer(done.layer) && done.layer + 1 < setup.n_layers())
      {
        start_layer(done.layer + 1, {{solver->correction().field(), young_fields(), done.time}});
        done.energy.added += solver->added_heat();
      }
    if (has_spread(done.time))
      {
        solver->take_over(young_fields());
        start_young_heat(done.time);
      }

    std::vector<TimeStep> steps;
    const auto            is_full = [&] {
      return has_spread(done.time) ||
             (adaptivity ? Adaptivity::is_full(steps, solver->correction().space()->n_dofs()) :
                                      steps.size() == Correction::batch_size);
    };
    while (done.time < std::min(setup.end_of_layer(done.layer), stop) &&
           (steps.empty() || !is_full()))
      {
        TimeStep &step = steps.emplace_back(planner->step_from(done.time));
        if (step.end > stop + time_slack(stop))
          step.length = stop - step.start;
        done.time = step.end = std::min(step.end, stop);
        if (adaptivity)
          step.pulses = young->during(
            problem.trains, solver->part().bounding_box(), step.start, step.end, step.n_fresh);
      }
    if (steps.empty())
      return false;
    done.steps += std::int64_t(steps.size());
    absorb(steps[0].start, done.time);
    solve(steps, observe);
    return true;
  }

  void
  MeshSimulation::finish(const Observer &observe)
  {
    solve({{done.time, done.time, 0}}, observe);
    const double fired = std::min(problem.just_after(done.time), problem.end_of_layer(done.layer));
    absorb(done.time, fired);
    const double rest = problem.trains.unfired_energy(done.time, fired);
    done.pulses       = std::int64_t(setup.n_pulses);
    done.energy.absorbed += rest;
    done.energy.stored = solver->correction().stored_energy(*young, done.time) + rest;
  }

  void
  MeshSimulation::absorb(const double start, const double end)
  {
    std::vector<Pulse> unused;
    for (const PulseTrain &train : problem.trains.during(start, end))
      {
        done.pulses +=
          std::llround(double(train.count) * train.interval / setup.laser.pulse_interval);
        done.energy.absorbed += double(train.count) * train.first.energy;
        done.energy.spilled +=
          append_deposits(solver->part(), train, solver->part().bounding_box().diameter(), unused);
      }
  }

  void
  MeshSimulation::solve(const std::vector<TimeStep> &steps, const Observer &observe)
  {
    for (const Solution &solution : solver->advance(steps, *young))
      {
        require_finite(solution.to_platform, done.time);
        done.energy.to_platform += solution.to_platform;
        done.energy.added += solution.added;
        done.energy.lost += solution.lost;
        done.most_dofs  = std::max(done.most_dofs, solution.space->n_dofs());
        done.most_cells = std::max(done.most_cells, solution.space->n_cells());
        observe(StepScene(problem, *young, solution, done.layer, solver->smoothing().ramp));
      }
  }

  void
  MeshSimulation::start_layer(const int layer, std::optional<LayerSolver::Inheritance> inheritance)
  {
    solver =
      std::make_unique<LayerSolver>(problem, layer, adaptivity.get(), std::move(inheritance));
    done.layer = layer;
    planner.emplace(setup,
                    problem.trains,
                    layer,
                    solver->part().rim(),
                    solver->survey(),
                    solver->longest_lit_step());
    start_young_heat(setup.path.layers[layer].start);
  }

  void
  MeshSimulation::start_young_heat(const double time)
  {
    // A mesh that is refined by hand may be far finer than the accuracy asks. So its loads have
    // four digits at least, and reach as far as single precision tells.
    constexpr double most_coarseness = 0.1, squared_reach = 2 * reach_exponent;

    const Part  &part = solver->part();
    const double end =
      std::min(problem.end_of_layer(done.layer), problem.just_after(setup.end_time));
    young.emplace(
      PulseTree(problem.trains.during(time, end), setup.material, problem.merge_length()),
      setup.material,
      Platform::far_below(),
      solver->wall_distance(),
      time,
      RecentSources::FluxRule{squared_reach,
                              std::min(problem.scales.flux_coarseness, most_coarseness),
                              part.top() - part.bottom()});
  }

  /// Even a complete history may be merged a little for an integral over the part.
  Gaussians
  MeshSimulation::young_fields() const
  {
    constexpr double merge_length = 0.5;
    return round_fields(
      PulseTree(problem.trains.during(young->since, done.time), setup.material, merge_length)
        .pulses_near(solver->part().bounding_box(), done.time, done.time, infinity),
      setup.material,
      done.time);
  }

  bool
  MeshSimulation::has_spread(const double time) const
  {
    const double age = solver->spreading_time();
    return time - age > young->since && time < setup.end_of_layer(done.layer) &&
           problem.trains.is_lit(young->since, time) &&
           !problem.trains.is_lit(
             time - age, std::min(time + age, problem.end_of_layer(done.layer) - time_slack(time)));
  }

  Json
  MeshSimulation::save()
  {
    return {{"progress", done},
            {"young_since", young->since},
            {"correction", solver->save()},
            {"adaptive_peak", adaptivity ? adaptivity->peak : 0}};
  }

  void
  MeshSimulation::restore(const Json &saved)
  {
    // Up to format 7, T̃ and T̂ shared the old pulses in another way. A run follows from its inputs,
    // which a checkpoint pins, so it is computed up to that time again.
    if (!saved.contains("young_since"))
      {
        for (stop = saved.at("progress").at("time"); done.time < stop;)
          advance([](const Scene &) {});
        stop = infinity;
        return;
      }
    done = saved.at("progress");
    start_layer(done.layer, {});
    start_young_heat(saved.at("young_since"));
    solver->restore(saved.at("correction"));
    if (adaptivity)
      adaptivity->peak = saved.at("adaptive_peak");
  }
} // namespace saiga
