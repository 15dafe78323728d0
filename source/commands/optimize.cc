#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>
#include <saiga/base/text/strings.h>
#include <saiga/commands/commands.h>
#include <saiga/optimization/outcome.h>
#include <saiga/scan/files/path_files.h>
#include <saiga/scan/files/scan_table.h>
#include <saiga/scan/fitted_range.h>
#include <saiga/scan/model.h>
#include <saiga/simulation/results.h>

#include <fmt/ranges.h>

#include "base/parameters/file_names.h"
#include "base/warn_once.h"
#include "output_folder.h"
#include "scan/files/scan_files.h"

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    const std::string origin = "the optimization";

    /// The names under which the files in `Scan/File` are written again.
    std::vector<std::string>
    names_of_path_files(const Parameters &parameters)
    {
      std::vector<std::string> names;
      if (parameters.text("Scan/Model") == "file")
        for (const std::string &original : scan_file_names(parameters))
          {
            const std::string own = fs::path(original).filename();
            const bool is_taken   = std::count(names.begin(), names.end(), "optimized_" + own) > 0;
            names.push_back(is_taken ? fmt::format("optimized_{}_{}", names.size() + 1, own) :
                                       "optimized_" + own);
          }
      return names;
    }

    /// Writes the path in the formats that it came in, and makes sure that those give it again.
    /// Returns the files' names.
    std::vector<std::string>
    write_in_given_formats(const Case &setup, const std::vector<double> &pauses)
    {
      const std::vector<std::string> texts =
        write_path_files(setup.parameters, setup.laser, setup.path, pauses);
      if (texts.empty())
        return {};

      std::vector<std::string> names = names_of_path_files(setup.parameters), written;
      for (std::size_t f = 0; f < texts.size(); ++f)
        write_file(written.emplace_back(setup.directory / names[f]), texts[f]);

      Parameters again(setup.parameters);
      again.set("Scan/File/Name", names_as_value({written[0]}, false), origin);
      again.set(
        "Scan/File/More names", names_as_value({written.begin() + 1, written.end()}, true), origin);
      try
        {
          if (!is_same_path(make_path(again, *setup.part, setup.laser), setup.path))
            refuse(written[0], "its format cannot hold all of the path's timing.");
        }
      catch (const InputError &error)
        {
          logging::warn(fmt::format(
            "{} So with this case's settings it does not read back as optimized.csv does.",
            error.what()));
        }
      return names;
    }

    /// The case, but with the path of optimized.csv, which is longer by the @p added_time. A run of
    /// it gets a folder of its own.
    std::string
    optimized_prm(const Case &setup, const Goal &goal, const double added_time)
    {
      Parameters parameters(setup.parameters);
      const auto set = [&](const std::string &path, const auto &value) {
        parameters.set(path, fmt::format("{}", value), origin);
      };

      // A part that is sliced here may take its layers from those of the scan.
      if (const std::string own = "Geometry/Slices/Layer thickness";
          parameters.was_read(own) && parameters.number(own) == 0)
        set(own, parameters.number("Scan/Layers/Thickness"));
      for (const Parameters::Entry &entry : parameters.entries())
        if (starts_with(entry.path, "Scan/") && entry.path != "Scan/Overshoot")
          set(entry.path, entry.default_value);
      set("Scan/Model", "file");
      set("Scan/File/Name", names_as_value({setup.directory / "optimized.csv"}, false));

      std::vector<double> radii;
      for (const Beam &beam : setup.path.beams)
        radii.push_back(beam.spot_radius);
      if (std::size_t(std::count(radii.begin(), radii.end(), setup.laser.spot_radius)) <
          radii.size())
        set("Scan/Spot radii", fmt::to_string(fmt::join(radii, ", ")));
      if (const double end = parameters.number("Time/End time"); end > 0)
        set("Time/End time", end + added_time);

      // The defaults would follow the new powers, if the result were optimized again.
      set("Optimization/Target depth", goal.depth);
      set("Optimization/Power range", fmt::format("{}, {}", goal.powers.least, goal.powers.most));
      set("Output/Directory", "");
      return list_as_saved_prm(parameters, setup.directory);
    }
  } // namespace

  Json
  optimize(const Parameters &parameters, const UnfinishedRun unfinished)
  {
    const Stopwatch                 watch;
    const logging::WarnOnce         once;
    std::optional<Case>             setup;
    std::optional<Goal>             goal;
    std::vector<std::vector<Sweep>> sweeps;
    std::set<std::string>           names{"parameters.prm"};
    ranks::fail_together([&] {
      setup.emplace(parameters);
      for (const std::string &name : names_of_path_files(parameters))
        names.insert(name);
    });
    OutputFolder folder(parameters, "optimize", unfinished, names);
    ranks::fail_together([&] { sweeps = cut_path(*setup, goal.emplace(*setup)); });
    parameters.warn_of_unread("Study, Tracks, Calibration, Output, Checkpoint, Discretization");
    logging::info(fmt::format("Aiming at a depth of {:.1f} µm, with {:g} to {:g} W.",
                              1e6 * goal->depth,
                              goal->powers.least,
                              goal->powers.most));

    const fs::path directory = setup->directory;

    Json       seconds;
    const auto timed = [&](const char *const name, const auto &work) {
      const Stopwatch own;
      auto            result = work();
      seconds[name]          = own.seconds();
      return result;
    };
    const auto before  = timed("before", [&] {
      return survey({*setup, *goal, sweeps}, "Simulating the given path", false);
    });
    const auto efforts = timed("optimizing", [&] {
      return optimize_path({*setup, *goal, sweeps});
    });

    std::vector<double> pauses;
    double              added_time = 0;
    for (const LayerEffort &effort : efforts)
      added_time += pauses.emplace_back(effort.added_pause);

    // Earlier results have stayed until now, in case a pause is refused.
    folder.begin();
    std::vector<std::string> path_files;
    ranks::on_first([&] {
      write_file(directory / "optimized.csv", write_scan_table(setup->path));
      write_file(directory / "optimized.prm", optimized_prm(*setup, *goal, added_time));
      path_files = write_in_given_formats(*setup, pauses);
    });

    // From here on, all comes from the files that were written.
    std::optional<Parameters> written;
    ranks::fail_together([&] {
      written.emplace(default_parameters());
      apply_settings(read_prm_file(directory / "optimized.prm"), *written);
      setup.emplace(*written);
    });
    fitted_range_of(setup->path, setup->laser, setup->end_time).warn();
    Json       summary = describe(*setup);
    const auto after   = timed("after", [&] {
      return survey({*setup, *goal, sweeps}, "Simulating the result", true);
    });

    Json &entry = summary["optimization"] =
      Outcome{{*setup, *goal, sweeps}, efforts, before, after}.write(directory);
    entry.update({{"path_files", path_files}, {"time_s", seconds}});
    summary.update({{"peak_memory_bytes", std::int64_t(ranks::max(peak_memory()))},
                    {"wall_time_s", watch.seconds()}});
    write_json(directory / "summary.json", summary);

    logging::info(fmt::format("Set the powers of {} pieces in {}.",
                              summary["optimization"]["pieces"].get<std::size_t>(),
                              in_words(summary["wall_time_s"])));
    tell_outcome(summary["optimization"]);
    path_files.insert(path_files.begin(), "optimized.csv");
    folder.present("optimized.prm. The path is in " + join(path_files, " and "));
    return summary;
  }
} // namespace saiga
