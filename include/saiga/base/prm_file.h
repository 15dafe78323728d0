#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// One value that a .prm file or the command line sets.
  struct Setting
  {
    std::string           path, value, origin;
    std::filesystem::path folder = ".";
    /// A line that opens the subsection `path`, and has no value.
    bool opens_subsection = false;
  };

  /// Reads ParameterHandler's syntax: set, subsection, end, include, '#' and '\'. Nothing has to be
  /// declared yet, so the settings can name the plugins that declare the others.
  std::vector<Setting>
  read_prm_file(const std::string &name);

  /// Reads "Section/Name=value".
  Setting
  read_set_option(const std::string &text);

  void
  apply_settings(const std::vector<Setting> &settings, Parameters &parameters);
} // namespace saiga
