#pragma once

#include <saiga/postprocess/melt/melt_pools.h>

#include "melt_view.h"

namespace saiga
{
  /// A place on the top where a pool may be, and the σ of the heat there.
  struct WarmPlace
  {
    Vec3   position;
    double sigma;
    /// Whether it is warmer than its neighbours on the path.
    bool is_summit = false;

    /// A place that is further from a pool than this never joins it.
    static constexpr double most_sigmas = 8;
  };

  /// A pool, and the two ends of its length.
  struct TracedPool
  {
    MeltPool            pool;
    std::array<Vec3, 2> ends;
  };

  /// The pools that hold any of the @p places, or lie near a summit. The @p pulses that have fired
  /// tell a pool's laser, and whether it may be hollow, as a ring's is.
  std::vector<TracedPool>
  trace_pools(const MeltView               &view,
              const std::vector<WarmPlace> &places,
              const PoolGrid               &grid,
              const std::vector<Pulse>     &pulses);
} // namespace saiga
