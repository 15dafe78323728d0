#pragma once

#include <vector>

namespace saiga
{
  /// A way from one junction of a graph to another.
  struct Way
  {
    int    from = 0, to = 0;
    double length = 0;
    /// How often the file gives it.
    int count = 0;
  };

  /// Reduces the count of each way to how often it is meant, which is at least once. Closed
  /// contours leave each node as often as they enter it, which tells a wall that two bodies share
  /// from one that is merely repeated. If the given counts do not balance so, it takes the least
  /// that come nearest.
  void
  balance_counts(std::vector<Way> &ways, int n_nodes);
} // namespace saiga
