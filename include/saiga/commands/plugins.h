#pragma once

#include <string>

namespace saiga
{
  /// Loads a shared library, whose plugins then register themselves. Throws an InputError if it is
  /// missing, does not fit this release, or registers nothing.
  void
  load_plugin(const std::string &file_name);
} // namespace saiga
