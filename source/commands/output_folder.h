#pragma once

#include <saiga/base/parameters.h>

/// Keeps a command from destroying what its folder holds.
namespace saiga
{
  /// If the @p directory holds a run, moves those of its results to last_run that other commands
  /// write too. Collective.
  void
  set_aside_run(const std::filesystem::path &directory);

  /// The parameter that names a @p file, if one does.
  std::optional<std::string>
  parameter_that_names(const std::filesystem::path &file, const Parameters &parameters);

  /// Whether any of the @p parameters was set in a @p file.
  bool
  sets_parameters(const std::filesystem::path &file, const Parameters &parameters);
} // namespace saiga
