#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// One value that a parameter file or the command line sets.
  struct Setting
  {
    std::string           path, value, origin;
    std::filesystem::path folder = ".";
    /// A line that opens the subsection `path`, and has no value.
    bool opens_subsection = false;
    /// If the value names files: its bytes before they were decoded, which are tried first.
    std::vector<std::string> spellings{};
    /// If a run saved the file with this line: the folder that it was written to.
    std::filesystem::path saved_in{};
  };

  /// Reads a .prm, JSON or XML file of dealii::ParameterHandler, and warns if it sets nothing. No
  /// parameter has to be declared yet, so the settings can name the plugins that declare others.
  std::vector<Setting>
  read_prm_file(const std::string &name);

  /// Reads "Section/Name=value".
  Setting
  read_set_option(const std::string &text);

  void
  apply_settings(const std::vector<Setting> &settings, Parameters &parameters);
} // namespace saiga
