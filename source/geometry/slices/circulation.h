#pragma once

#include <vector>

namespace saiga
{
  /// A way from one node of a graph to another, which a file gives once or several times.
  struct Way
  {
    int    from, to;
    double length;
    int    given;
  };

  /// How often each way is meant: at least once, and at most as often as it is given. Closed
  /// contours leave each node as often as they enter it, which tells a wall that two bodies share
  /// from one that is merely repeated. If the given counts do not balance so, these are the least
  /// that come nearest.
  std::vector<int>
  balanced_counts(const std::vector<Way> &ways, int n_nodes);
} // namespace saiga
