#include "held_results.h"

#include <saiga/base/json.h>

#include <fnmatch.h>

#include <fstream>
#include <map>

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    void
    add_matches(const fs::path &folder, const fs::path &name, std::set<std::string> &found)
    {
      const std::string leaf = name.filename();
      std::error_code   error;
      if (leaf.find('*') == std::string::npos)
        {
          if (fs::is_regular_file(folder / name, error))
            found.insert(name);
          return;
        }
      for (const auto &entry : fs::directory_iterator(folder / name.parent_path(), error))
        if (fnmatch(leaf.c_str(), entry.path().filename().c_str(), 0) == 0 &&
            entry.is_regular_file(error))
          found.insert(name.parent_path() / entry.path().filename());
    }
  } // namespace

  std::set<std::string>
  result_names(const std::string &command)
  {
    // clang-format off
    static const std::map<std::string, std::set<std::string>> names{
      {"run", {"summary.json", "report.html", "plan.json", "checkpoint", "probes.csv",
               "fusion.vtu", "fusion.csv", "fusion_layers.csv", "solution.pvd", "rim_flux.csv",
               "melt_pool.csv", "peak_temperature.pvd", "interlayer_temperature.csv",
               "solidification.csv", "solidification.pvtu", "solidification/events_*.vtu",
               "exaca/settings.json", "exaca/layer_*.csv"}},
      {"check", {"summary.json", "report.html", "plan.json", "mesh.pvd", "path.vtu"}},
      {"study", {"study.json", "report.html", "study.csv"}},
      {"tracks", {"summary.json", "report.html", "tracks.csv"}},
      {"calibrate", {"summary.json", "report.html", "tracks.csv", "calibrated.prm"}},
      {"optimize", {"summary.json", "report.html", "optimized.prm", "optimized.csv", "depths.csv",
                    "limits.csv", "layers.csv", "outlines.json"}}};
    // clang-format on
    return names.at(command);
  }

  std::set<std::string>
  existing_results(const fs::path &folder, const std::set<std::string> &names)
  {
    std::set<std::string> found;
    for (const std::string &name : names)
      for (const char *const ending : {"", ".partial"})
        {
          add_matches(folder, name + ending, found);
          if (fs::path series = name; series.extension() == ".pvd")
            add_matches(folder, series.replace_extension() / "frame_[0-9]*vtu" += ending, found);
        }
    return found;
  }

  HeldResults::HeldResults(const fs::path &directory)
    : FolderRecord(directory)
    , command(writer)
    , has_checkpoint(fs::is_regular_file(folder / "checkpoint"))
  {
    std::set<std::string> known = names();
    // A run is known without a record too, as when its checkpoint has been copied here.
    const bool has_run = fs::is_regular_file(folder / "summary.json") &&
                         Json::parse(std::ifstream(folder / "summary.json"), nullptr, false)
                           .contains("energy_imbalance");
    if (has_checkpoint || has_run)
      command = "run";
    if (command == "run")
      {
        known.merge(result_names(command));
        known.insert("parameters.prm");
      }
    files = existing_results(folder, known);
    is_finished =
      command == "run" ? has_run : files.count("summary.json") + files.count("study.json") > 0;
    if (files.empty())
      command.clear();
  }
} // namespace saiga
