#pragma once

#include <string>

/// What the program tells its user. Only the first rank speaks.
namespace saiga::logging
{
  /// A quiet program prints warnings and errors alone.
  void
  set_quiet(bool quiet);

  /// Whether this rank prints info() and status().
  bool
  is_talking();

  void
  info(const std::string &line);

  void
  warn(const std::string &line);

  /// A line that the next one replaces on a terminal. Elsewhere, and on several ranks, it is
  /// printed every ten seconds.
  void
  status(const std::string &line);
} // namespace saiga::logging
