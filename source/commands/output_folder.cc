#include "output_folder.h"

#include <saiga/base/json.h>
#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>

#include <fstream>

namespace saiga
{
  namespace fs = std::filesystem;

  void
  set_aside_run(const fs::path &directory)
  {
    ranks::on_first([&] {
      std::ifstream file(directory / "summary.json");
      if (const Json old = Json::parse(file, nullptr, false);
          !old.is_object() || !old.contains("energy_imbalance"))
        return;
      fs::create_directory(directory / "last_run");
      for (const char *name : {"summary.json", "parameters.prm", "plan.json", "report.html"})
        if (fs::exists(directory / name))
          fs::rename(directory / name, directory / "last_run" / name);
      logging::warn(
        fmt::format("{} holds a run. Its summary, parameters and report are now in last_run there.",
                    directory.string()));
    });
  }

  std::optional<std::string>
  parameter_that_names(const fs::path &file, const Parameters &parameters)
  {
    using Kind = Parameters::Kind;
    for (const Parameters::Entry &entry : parameters.entries())
      if (entry.kind == Kind::file || entry.kind == Kind::files)
        for (const std::string &input : entry.kind == Kind::file ?
                                          std::vector{parameters.peek(entry)} :
                                          parameters.files(entry.path))
          if (std::error_code error; fs::equivalent(input, file, error))
            return entry.path;
    return std::nullopt;
  }

  bool
  sets_parameters(const fs::path &file, const Parameters &parameters)
  {
    for (const Parameters::Entry &entry : parameters.entries())
      // A place reads "file:line: path", or "file: path" for a format without lines.
      for (std::string place = parameters.place(entry.path); place.find(':') != std::string::npos;)
        if (std::error_code error; fs::equivalent(place.erase(place.rfind(':')), file, error))
          return true;
    return false;
  }
} // namespace saiga
