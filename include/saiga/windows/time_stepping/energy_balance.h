#pragma once

#include <saiga/geometry/wall_distance.h>
#include <saiga/windows/time_stepping/coarse_solver.h>

namespace saiga
{
  /// The energy balance at the @p end of a run, which the @p coarse_solver has reached. `walls()`
  /// are those of the last layer. Collective.
  ///
  /// Level 0 smears young heat over a cell or two, and in a thin part some of that seems to have
  /// reached the platform. So the coarse solver accounts for the older heat alone. The young heat
  /// is followed as T̃: what the part holds of it, what T̂ returns through the walls, and what leaves
  /// through the bottom are three integrals, whose sum need not be what went in.
  Energy
  close_balance(const Hierarchy                                            &hierarchy,
                const CoarseSolver                                         &coarse_solver,
                double                                                      end,
                const std::function<std::shared_ptr<const WallDistance>()> &walls);
} // namespace saiga
