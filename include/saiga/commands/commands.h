#pragma once

#include <saiga/base/json.h>
#include <saiga/base/parameters.h>
#include <saiga/base/prm_file.h>

/// What the program does, for use in other programs. Make a Runtime first, and set
/// `Output/Directory`. Every call is collective, and refuses bad input with an InputError before it
/// touches any file. Only the mesh of a later layer, or an adaptive one, can pass the cell limit
/// during a run.
namespace saiga
{
  /// Every parameter of the library and of the plugins that are loaded, at its default.
  Parameters
  default_parameters();

  /// Loads the `Additional shared libraries` that the settings name, and then applies them all.
  Parameters
  make_parameters(const std::vector<Setting> &settings);

  /// Simulates, and returns the content of summary.json. SIGINT and SIGTERM make it write a
  /// checkpoint and throw.
  Json
  run(const Parameters &parameters, bool resume = false);

  /// Validates the case and writes a preview. Returns the content of summary.json.
  Json
  check(const Parameters &parameters);

  /// Runs a case over the bases and sizes in `Study`. Returns the content of study.json.
  Json
  study(const Parameters &parameters);

  /// The whole program. Returns the exit status. MPI must not have been started.
  int
  run_program(int argc, char **argv);
} // namespace saiga
