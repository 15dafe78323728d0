#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/commands/commands.h>
#include <saiga/correction/adaptivity.h>
#include <saiga/estimate/forecast.h>
#include <saiga/geometry/files/spline_files.h>
#include <saiga/postprocess/pictures/field_sampling.h>
#include <saiga/postprocess/scenes/window_scene.h>
#include <saiga/scan/files/scan_table.h>
#include <saiga/simulation/layer_plan.h>
#include <saiga/simulation/window_simulation.h>

#include <fmt/format.h>

#include "output_folder.h"
#include "scan/emitter.h"

namespace saiga
{
  namespace
  {
    vtk::Grid
    path_grid(const ScanPath &path)
    {
      vtk::Grid grid({"time", "power", "laser"});
      for (std::size_t b = 0; b < path.beams.size(); ++b)
        for (const Move &move : path.beams[b].moves)
          grid.add_cell(vtk::Shape::line,
                        {grid.add_point(move.from, {move.start, move.power, double(b)}),
                         grid.add_point(move.to, {move.end, move.power, double(b)})});
      return grid;
    }

    double
    absorbed_energy(const Case &setup)
    {
      double energy = 0;
      for (std::size_t beam = 0; beam < setup.path.beams.size(); ++beam)
        energy += Emitter(setup.path, beam, setup.laser)
                    .absorbed_energy(0, setup.path.beams[beam].moves.size(), 0, setup.end_time);
      return energy;
    }

    /// Plans the meshes of some layers, spread evenly, and returns the last one's.
    std::unique_ptr<LayerPlan>
    plan_layers(const MeshProblem &problem)
    {
      constexpr int most_planned = 12;
      const int     last = problem.setup.n_layers() - 1, count = std::min(last, most_planned - 1);
      std::unique_ptr<LayerPlan> plan;
      for (int i = 0; i <= count; ++i)
        plan = std::make_unique<LayerPlan>(problem, i * last / std::max(count, 1));
      return plan;
    }

    /// The entry `forecast` of summary.json, for a run that has taken so many seconds to set up.
    Json
    describe_cost(Forecast cost, const double set_up)
    {
      cost.seconds["set-up"] = set_up;
      double total           = 0;
      for (const auto &entry : cost.seconds)
        total += entry.second;
      return {{"wall_time_s", total},
              {"peak_memory_bytes", std::int64_t(cost.bytes)},
              {"times_s", cost.seconds}};
    }

    void
    tell_cost(const Json &cost)
    {
      logging::info(fmt::format("A run will take about {} and {:.1f} GB here:",
                                in_words(cost.at("wall_time_s")),
                                cost.at("peak_memory_bytes").get<double>() / 1e9));
      std::multimap<double, std::string, std::greater<>> shares;
      for (const auto &[name, seconds] : cost.at("times_s").items())
        shares.emplace(seconds, name);
      for (const auto &[seconds, name] : shares)
        if (seconds >= 0.05)
          logging::info(fmt::format("{:>14}  {}", in_words(seconds), name));
    }
  } // namespace

  Json
  check(const Parameters &parameters, const UnfinishedRun unfinished)
  {
    const Stopwatch            watch;
    PreparedCase               prepared(parameters);
    const Case                &setup = *prepared.setup;
    OutputFolder               folder(parameters, "check", unfinished);
    std::optional<MeshProblem> problem;
    std::unique_ptr<LayerPlan> last;
    std::optional<Hierarchy>   hierarchy;
    const ProblemData          data = setup.problem_data(setup.discretization);
    ranks::fail_together([&] {
      if (setup.discretization.refinement == Refinement::adaptive)
        Adaptivity(parameters, setup.discretization, setup.material); // its plugin may refuse
      if (setup.uses_windows())
        hierarchy.emplace(data, plan_grid(data), setup.forcing);
      else
        last = plan_layers(problem.emplace(setup));
    });
    const double set_up = watch.seconds();
    parameters.warn_of_unread(sections_of_other_commands);
    const std::shared_ptr<const Space> space =
      hierarchy ? space_for_drawing(*hierarchy, *hierarchy->built(setup.n_layers() - 1)) :
                  last->space(last->tree);
    Json counts{{"dofs", space->n_dofs()}, {"cells", space->n_cells()}, {"forecast", nullptr}};
    if (hierarchy)
      {
        const WindowDoFs &layout = *hierarchy->whole_layout(setup.n_layers() - 1);
        const CoarseGrid  grid   = hierarchy->levels.grid;
        counts                   = {{"dofs", layout.n_free()}, {"cells", layout.cells().size()}};
        hierarchy.reset();
        counts["forecast"] =
          prepared.wants_forecast ? describe_cost(forecast(prepared, grid), set_up) : Json();
      }

    folder.begin();
    vtk::Series mesh;
    mesh.open(setup.directory, "mesh", {});
    mesh.add(0, sample_mesh(*space));
    const auto write_unless_input = [&](const std::string &name, const std::string &content) {
      if (folder.is_input(folder.directory / name))
        logging::warn(name + " is not written, since that file is an input of the case.");
      else
        write_file(folder.directory / name, content);
    };
    ranks::on_first([&] {
      write_file(setup.directory / "path.vtu", path_grid(setup.path).as_vtu());
      write_unless_input("path.csv", write_scan_table(setup.path));
      if (setup.part->stack() == nullptr)
        write_unless_input("part.xml", write_gismo_xml(setup.part->patches()));
    });
    write_plan(setup);

    Json summary = describe(setup);
    summary.update(counts);
    summary.update({{"steps", 0}, {"wall_time_s", watch.seconds()}});
    summary["energy_J"] = {{"absorbed", absorbed_energy(setup)},
                           {"added", nullptr},
                           {"spilled", nullptr},
                           {"stored", nullptr},
                           {"to_platform", nullptr}};
    write_json(setup.directory / "summary.json", summary);
    logging::info(
      fmt::format("The case is good: {:g} mm³, {:g} s, {}, and {} DoFs on the last of {} layers.",
                  1e9 * setup.part->volume(),
                  setup.end_time,
                  setup.laser.is_continuous ? "a continuous beam" :
                                              fmt::format("{:.0f} pulses", setup.n_pulses),
                  counts.at("dofs").get<std::int64_t>(),
                  setup.n_layers()));
    if (const Json &cost = counts.at("forecast"); !cost.is_null())
      tell_cost(cost);
    folder.present("mesh.pvd and path.vtu in ParaView");
    return summary;
  }
} // namespace saiga
