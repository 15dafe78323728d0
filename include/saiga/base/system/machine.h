#pragma once

#include <filesystem>
#include <limits>

/// The cores and the memory that ranks share.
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

  /// The bytes that each rank may use: the memory of a machine or its container, divided among its
  /// ranks, on the machine where that is least. The first call is collective.
  double
  memory_per_rank();

  /// This rank's share of the cores, and at least 1. A core that several ranks may run on is
  /// divided among them, and so is the quota of a container. Collective.
  int
  cores_per_rank();

  /// The bytes that a cache may take, of the @p wanted ones: all of them, unless the caches
  /// together would then crowd this rank's memory. Not collective.
  double
  cache_budget(double wanted);

  /// That share of what the caches want, for a rank with so many @p bytes of memory.
  double
  cache_share(double bytes);

  /// Asks the system to back a large block of memory with huge pages, which destroys its content.
  /// With small pages, first touching a matrix takes about as long as factoring it, and streaming
  /// through it is slower too.
  void
  prefer_huge_pages(void *start, std::size_t bytes);

  /// Hands freed memory back to the system, once the process has grown by a few hundred MB since
  /// the last time. The C library would keep it, in gaps between small blocks that live long.
  void
  return_free_memory();

  /// The most memory that this process has held so far, in bytes.
  double
  peak_memory();
} // namespace saiga
