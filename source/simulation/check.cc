#include <saiga/base/log.h>
#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/geometry/spline_files.h>
#include <saiga/postprocess/field_sampling.h>
#include <saiga/scan/scan_table.h>
#include <saiga/simulation/commands.h>
#include <saiga/simulation/simulation.h>

#include <fmt/format.h>

#include "results.h"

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
      for (const Move &move : setup.path.moves_between(0, setup.end_time))
        energy += setup.laser.absorptivity * move.power * (move.end - move.start);
      return energy;
    }
  } // namespace

  Json
  check(const Parameters &parameters)
  {
    const Stopwatch            watch;
    const Job                  job(parameters);
    const Case                &setup = *job.setup;
    std::optional<LayerSolver> last;
    ranks::fail_together([&] {
      const Simulation first(setup);
      last.emplace(setup, setup.n_layers() - 1, nullptr);
    });
    parameters.warn_of_unread("Study");
    const std::shared_ptr<const Space> space = last->planned_space();

    open_directory(setup);
    vtk::Series mesh;
    mesh.open(setup.directory, "mesh", {});
    mesh.add(0, sample_mesh(*space));
    ranks::on_first([&] {
      write_file(setup.directory / "path.vtu", path_grid(setup.path).as_vtu());
      write_file(setup.directory / "path.csv", write_scan_table(setup.path));
      if (setup.part->stack() == nullptr)
        write_file(setup.directory / "part.xml", write_gismo_xml(setup.part->patches()));
    });
    write_plan(setup);

    Json summary = describe(setup);
    summary.update({{"dofs", space->n_dofs()},
                    {"cells", space->n_cells()},
                    {"steps", 0},
                    {"wall_time_s", watch.seconds()}});
    summary["energy_J"] = {{"absorbed", absorbed_energy(setup)},
                           {"spilled", nullptr},
                           {"stored", nullptr},
                           {"to_platform", nullptr}};
    write_json(setup.directory / "summary.json", summary);
    if (job.wants_report)
      draw_report(setup.directory, "check");
    log::info(fmt::format(
      "The case is good: {:g} mm³, {:g} s, {:.0f} pulses, and {} DoFs on the last of {} layers.",
      1e9 * setup.part->volume(),
      setup.end_time,
      setup.n_pulses,
      space->n_dofs(),
      setup.n_layers()));
    log::info(fmt::format(
      "The preview is in {}: open report.html in a browser, and mesh.pvd and path.vtu in ParaView.",
      setup.directory.string()));
    return summary;
  }
} // namespace saiga
