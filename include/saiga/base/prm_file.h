/// @file
/// Reading parameter files and `--set` options.

#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// One statement from a parameter file or the command line. It is plain text that has not been
  /// checked against any declaration yet: apply_settings() does that.
  struct Setting
  {
    /// What a statement does.
    enum class Kind
    {
      assignment, ///< It gives the parameter `path` its `value`.
      subsection, ///< It opens the subsection `path`, which may be misspelt.
      file        ///< It brings in the parameter file `value`, within the subsection `path`.
    };

    std::string path, ///< The parameter, such as "Laser/Power".
      value,          ///< The value, as UTF-8 text.
      origin;         ///< Where it was written, such as "case.prm:12", for messages.

    /// The folder that a relative file name in the value starts from: that of the parameter file.
    std::filesystem::path folder = ".";

    /// What this statement does.
    Kind kind = Kind::assignment;

    /// The value's bytes as the file has them, if decoding changed them. A file name is looked for
    /// under these first, since names on a disk need not be UTF-8.
    std::string bytes{};

    /// If the parameter file is the `parameters.prm` that a run saved: the folder that it was
    /// written to. It helps to find the input files after the folders have been moved.
    std::filesystem::path saved_in{};
  };

  /// Reads the parameter file @p name, in the .prm, JSON or XML format of dealii::ParameterHandler,
  /// with the files that it includes. It warns if the file sets nothing. No parameter has to be
  /// declared yet, so the settings can name the plugins that declare others.
  /// @return The settings in the order of the file.
  /// @throws InputError if a file cannot be read or is malformed.
  std::vector<Setting>
  read_prm_file(const std::string &name);

  /// Turns @p text of the form "Section/Name=value", the argument of the option `--set`, into a
  /// setting.
  /// @throws InputError if it has no "=".
  Setting
  read_set_option(const std::string &text);

  /// Stores the @p settings in @p parameters, in their order, so that the last value of a parameter
  /// wins.
  /// @throws InputError for an unknown parameter or subsection, or a value that is not valid.
  void
  apply_settings(const std::vector<Setting> &settings, Parameters &parameters);
} // namespace saiga
