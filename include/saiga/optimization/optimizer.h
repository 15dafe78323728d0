#pragma once

#include <saiga/optimization/pieces.h>

namespace saiga
{
  /// What it took to optimize one layer.
  struct LayerEffort
  {
    /// How often it was simulated.
    int passes = 0;

    /// Whether its powers had come to rest by then.
    bool is_settled = true;

    /// By how much the pause before it was lengthened, in s.
    double added_pause = 0;
  };

  /// Sets the powers of the case's path, and lengthens its pauses, to meet the goal. Each layer is
  /// finished before the next, which finds its heat. Collective.
  std::vector<LayerEffort>
  optimize_path(const PathProblem &problem);
} // namespace saiga
