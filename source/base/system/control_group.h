#pragma once

#include <filesystem>
#include <limits>

namespace saiga
{
  /// What a container or a batch system allows the processes of our control group together: the
  /// least in that group and those above it, with cgroup v1 or v2. No limit is infinity.
  struct GroupLimits
  {
    /// The folders proc and sys are looked for in @p root.
    explicit GroupLimits(const std::filesystem::path &root = "/");

    double bytes = std::numeric_limits<double>::infinity(), cores = bytes;
  };
} // namespace saiga
