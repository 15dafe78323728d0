#pragma once

#include <string>
#include <vector>

namespace saiga
{
  /// Runs one of the Python scripts that are installed with the library, with no shell in between.
  /// Returns what it prints. Throws std::runtime_error if it fails.
  std::string
  run_script(const std::string &name, const std::vector<std::string> &arguments);
} // namespace saiga
