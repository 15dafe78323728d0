#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/ranks.h>
#include <saiga/base/text/strings.h>
#include <saiga/commands/commands.h>
#include <saiga/scan/alloy_source.h>
#include <saiga/simulation/results.h>
#include <saiga/tracks/calibration.h>

#include <fmt/ranges.h>

#include "analytic/materials/material_checks.h"
#include "output_folder.h"

namespace saiga
{
  Json
  tracks(const Parameters &parameters, const UnfinishedRun unfinished)
  {
    const Stopwatch          watch;
    std::optional<TrackCase> setup;
    ranks::fail_together([&] { setup.emplace(parameters); });
    OutputFolder folder(parameters, "tracks", unfinished);
    folder.begin();

    warn_of_default_absorptivity(parameters);
    if (built_in_source(parameters) == nullptr)
      warn_of_paper_values(parameters, {"Laser/Absorptivity"});
    setup->fitted_range().warn("the tracks");

    Json summary = setup->write_results(setup->plate.pools(setup->tracks, setup->laser));
    logging::info(
      fmt::format("Simulated {} tracks in {}.", setup->tracks.size(), in_words(watch.seconds())));
    tell_errors("Against the measurements", summary["errors"]);
    summary["wall_time_s"] = watch.seconds();
    write_json(folder.directory / "summary.json", summary);
    folder.present("tracks.csv");
    return summary;
  }

  Json
  calibrate(const Parameters &parameters, const UnfinishedRun unfinished)
  {
    const Stopwatch            watch;
    std::optional<TrackCase>   setup;
    std::optional<Calibration> calibration;
    ranks::fail_together([&] { calibration.emplace(setup.emplace(parameters)); });
    OutputFolder folder(parameters, "calibrate", unfinished);
    folder.begin();

    std::vector<std::string> fitted;
    for (const SourceFit::Number number : calibration->fitted)
      fitted.push_back(SourceFit::names[number]);
    logging::info(
      fmt::format("Fitting {} to {} tracks.", fmt::join(fitted, ", "), setup->tracks.size()));
    calibration->run();

    // A run of the calibrated case gets a folder of its own.
    Parameters calibrated(parameters);
    store_calibration(setup->laser = calibration->laser, calibrated);
    const std::string basis =
      fmt::format("the {} tracks in {}",
                  setup->tracks.size(),
                  std::filesystem::path(parameters.text("Tracks/Table")).filename().string());
    calibrated.set("Laser/Scaling/Fitted on", basis, "the table");
    calibrated.set("Output/Directory", "", "the calibration");
    ranks::on_first([&] {
      write_file(setup->directory / "calibrated.prm",
                 list_as_saved_prm(calibrated, setup->directory));
    });

    Json summary            = setup->write_results(calibration->simulated, calibration->left_out);
    summary["source"]["on"] = basis;
    summary["calibration"]  = {{"fitted", fitted}, {"rounds", calibration->n_rounds}};
    for (const Parameters::Entry &entry : calibrated.entries())
      if (starts_with(calibrated.place(entry.path), "the calibration: Laser/"))
        summary["calibration"]["parameters"][entry.path] = calibrated.peek(entry);

    tell_errors("On the fitted tracks", summary["errors"]);
    if (summary.contains("left_out_errors"))
      tell_errors("On tracks that were left out of the fit", summary["left_out_errors"]);
    else
      logging::warn("all tracks have one setting, so none could be left out to test the fit.");
    summary["wall_time_s"] = watch.seconds();
    write_json(folder.directory / "summary.json", summary);
    folder.present("calibrated.prm");
    return summary;
  }
} // namespace saiga
