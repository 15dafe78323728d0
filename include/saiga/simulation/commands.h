#pragma once

#include <saiga/simulation/case.h>

/// What the program does, for use in other programs. Every call is collective, and refuses bad input
/// with an InputError before it touches any file. Results go to `Output/Directory`.
namespace saiga
{
  /// Simulates, and returns the content of summary.json. SIGINT and SIGTERM make it write a
  /// checkpoint and throw.
  Json run(const Parameters &parameters, bool resume = false);

  /// Validates the case and writes a preview. Returns the content of summary.json.
  Json check(const Parameters &parameters);

  /// The whole program. Returns the exit status. MPI must not have been started.
  int run_program(int argc, char **argv);
}
