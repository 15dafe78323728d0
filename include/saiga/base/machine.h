#pragma once

#include <cstddef>

/// The cores and the memory that ranks share.
namespace saiga
{
  /// Collective the first time, and so is the next.
  int
  ranks_on_this_machine();

  /// In bytes: the least, over all ranks, of an even share of their machine's or container's.
  double
  memory_per_rank();

  /// For a large block whose content may be lost. Touching it in small pages takes about as long as
  /// factoring it, and streaming through it is slower too.
  void
  prefer_huge_pages(void *start, std::size_t bytes);

  /// Hands freed memory back to the system, once the process has grown by a few hundred MB since
  /// the last time. The C library would keep it, in gaps between small blocks that live long.
  void
  return_free_memory();

  /// The most that this process has held so far, in bytes.
  double
  peak_memory();
} // namespace saiga
