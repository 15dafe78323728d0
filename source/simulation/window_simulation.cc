#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>
#include <saiga/base/threads.h>
#include <saiga/simulation/window_simulation.h>
#include <saiga/windows/time_stepping/energy_balance.h>

namespace saiga
{
  // These names are part of the checkpoint format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Breakpoint, position, continuity)

  WindowSimulation::WindowSimulation(const Case           &setup,
                                     const Discretization &discretization,
                                     CoarseGrid            grid,
                                     NextLook              next_look)
    : setup(setup)
    , next_look(std::move(next_look))
    , hierarchy(setup.problem_data(discretization),
                std::move(grid),
                setup.forcing,
                SolverSettings::from(setup.parameters))
    , coarse_solver(hierarchy)
  {}

  CoarseGrid
  WindowSimulation::grid_of(const Case &setup, const Json &saved)
  {
    // Format 2 has even grids only.
    const double size = saved.at("carrier").at("cell_size");
    return saved.contains("cuts") ?
             CoarseGrid{size, saved.at("cuts"), saved.value("has_turned_edges", false)} :
             even_grid(*setup.part, setup.discretization, size);
  }

  CoarseSolver::State
  WindowSimulation::cold_origin(const int layer) const
  {
    CoarseSolver::State state;
    state.layer = layer - 1;
    state.time  = setup.path.layers[layer].start;
    state.moments.resize(Blocks::padded(hierarchy.whole_layout(state.layer)->n_free()));
    return state;
  }

  void
  WindowSimulation::skip_to(const CoarseSolver::State &origin, const CoarseGrid &grid)
  {
    hierarchy.forget_layers();
    coarse_solver.take_over(origin, Hierarchy(setup.problem_data(setup.discretization), grid));
    done.time = origin.time;
  }

  bool
  WindowSimulation::advance(const Observer &observe)
  {
    if (done.time >= setup.end_time)
      return false;
    done.time = show(false, observe);
    coarse_solver.forget_before(
      done.time - (hierarchy.scales.slab_spin_up + Scales::slab_block + 1) * hierarchy.step(0));
    return_free_memory();
    return true;
  }

  void
  WindowSimulation::finish(const Observer &observe)
  {
    show(true, observe);
    done.steps  = coarse_solver.step_at(done.time).first.account.steps + 1;
    done.pulses = std::int64_t(setup.n_pulses);
    done.energy =
      close_balance(hierarchy, coarse_solver, done.time, [&] { return wall_distance(); });
  }

  double
  WindowSimulation::show(const bool is_last, const Observer &observe)
  {
    const CoarseSolver::Step step    = coarse_solver.step_at(done.time);
    const Account           &account = step.first.account;
    done.steps                       = account.steps;
    done.pulses =
      std::llround(double(account.pulses) * hierarchy.trains.interval / setup.laser.pulse_interval);
    done.energy = account;
    done.layer  = step.second.layer;
    if (!built || built->layer != done.layer)
      {
        if (wanted_origins.count(done.layer) > 0 && step.first.layer < done.layer)
          origins[done.layer] = coarse_solver.stored(step.first);
        hierarchy.forget_windows();
        walls.reset();
        drawing.reset();
        built                   = hierarchy.built(done.layer);
        const WindowDoFs &nodes = *hierarchy.whole_layout(done.layer);
        done.most_dofs          = std::max(done.most_dofs, nodes.n_free());
        done.most_cells         = std::max(done.most_cells, int(nodes.cells().size()));
      }

    const double origin = setup.path.layers[done.layer].start,
                 length = Scales::slab_block * hierarchy.step(0);
    const auto block =
      std::int64_t((done.time + 2 * time_slack(done.time) - origin) / length + 1e-9);
    double end = step.second.is_quiet ? step.second.time : origin + double(block + 1) * length;
    if (const double last = setup.end_of_layer(done.layer); end > last - time_slack(last))
      end = last;
    const double late =
      step.second.is_quiet ? infinity : TimeSlab::late_from(hierarchy, done.layer, block);
    const bool is_late = done.time >= late - time_slack(done.time);
    if (!is_late && late < end - time_slack(end))
      end = late;

    const WindowScene scene(
      done.time,
      end,
      is_last,
      hierarchy,
      built,
      [&](const bool is_collective) {
        if (step.second.is_quiet)
          return std::make_unique<TimeSlab>(hierarchy, step);

        return std::make_unique<TimeSlab>(
          hierarchy, coarse_solver, done.layer, block, wall_distance(), is_collective, is_late);
      },
      &drawing);

    // The coarse solver is serial, so it marches on while the watchers look. An exception must not
    // leave their task, since that would cancel loops in the coarse solver's.
    std::atomic<bool>  is_seen = false;
    std::exception_ptr failure;
    side_by_side(
      [&] {
        try
          {
            if (scene.has_reached(next_look(done.time)))
              scene.prepare();
            observe(scene);
          }
        catch (...)
          {
            failure = std::current_exception();
          }
        is_seen = true;
      },
      [&] {
        if (thread_count() > 1)
          coarse_solver.march_ahead(setup.end_time, is_seen);
      });
    if (failure)
      std::rethrow_exception(failure);
    solutions += double(scene.n_solutions());
    return end;
  }

  const std::shared_ptr<const WallDistance> &
  WindowSimulation::wall_distance()
  {
    if (!walls)
      walls = std::make_shared<const WallDistance>(*built->part, setup.least_spot_radius() / 8);
    return walls;
  }

  Json
  WindowSimulation::summary() const
  {
    return {{"levels", hierarchy.levels.count()},
            {"coarse_cell_size_m", hierarchy.levels.size(0)},
            {"coarse_share_of_rank", ranks::max(hierarchy.whole(done.layer, true)->system->share)},
            {"solved", std::int64_t(ranks::sum(solutions))}};
  }

  Json
  WindowSimulation::save()
  {
    return {{"progress",
             {{"time", done.time}, {"most_dofs", done.most_dofs}, {"most_cells", done.most_cells}}},
            {"passages", ranks::sum(solutions)},
            {"carrier", coarse_solver.save()},
            {"cuts", hierarchy.levels.grid.cuts},
            {"has_turned_edges", hierarchy.levels.grid.has_turned_edges},
            {"origins", origins}};
  }

  void
  WindowSimulation::restore(const Json &saved)
  {
    done.time       = saved.at("progress").at("time");
    done.most_dofs  = saved.at("progress").at("most_dofs");
    done.most_cells = saved.at("progress").at("most_cells");
    solutions       = ranks::is_first() ? saved.at("passages").get<double>() : 0;
    coarse_solver.restore(saved.at("carrier"));
    origins = saved.value("origins", Origins());
  }
} // namespace saiga
