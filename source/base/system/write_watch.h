#pragma once

#include <filesystem>
#include <functional>

namespace saiga
{
  /// If set, it is called with the name of each result that is about to be written or removed, also
  /// by a plugin. It may throw to prevent that.
  extern std::function<void(const std::filesystem::path &)> watch_writing;
} // namespace saiga
