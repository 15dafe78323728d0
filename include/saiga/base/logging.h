/// @file
/// Messages to the user.

#pragma once

#include <string>

/// Messages to the user. Only MPI rank 0 prints, so all ranks may make the same calls. Call these
/// functions from one thread at a time.
namespace saiga::logging
{
  /// Silences info() and status() if @p quiet, and turns them on again if not. Warnings are always
  /// printed.
  void
  set_quiet(bool quiet);

  /// Whether this process prints info() and status(): it is rank 0, and is not set to be quiet.
  bool
  is_talking();

  /// Prints @p line and a line break to the standard output.
  void
  info(const std::string &line);

  /// Prints "saiga: warning: ", @p line and a line break to the standard error stream.
  void
  warn(const std::string &line);

  /// Shows @p line as a report of progress, which the next message overwrites on a terminal. Call
  /// it as often as you like: it prints at most five lines a second there, and one every ten
  /// seconds into a file or with several ranks.
  void
  status(const std::string &line);
} // namespace saiga::logging
