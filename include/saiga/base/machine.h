#pragma once

/// What this rank has to share. Both calls are collective the first time.
namespace saiga
{
  int
  ranks_on_this_machine();

  /// In bytes: the least, over all ranks, of an even share of their machine's or container's.
  double
  memory_per_rank();
} // namespace saiga
