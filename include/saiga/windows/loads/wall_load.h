#pragma once

#include <saiga/windows/assembly/domain.h>
#include <saiga/windows/hierarchy.h>

namespace saiga
{
  class RecentSources;

  /// What T̃ puts on the free nodes of a @p domain through its walls: see WallTile::Load. Row 2 n is
  /// the integral over the step n. Row 2 n + 1 is that with the weight 2 τ - 1, which tells when in
  /// the step the heat came.
  ///
  /// A domain that has a bottom gets a last column. That is the heat that leaves the part through
  /// surfaces whose temperature is fixed: the outflow of T̃, less the loads on T̂ there.
  ///
  /// With @p is_collective, the ranks share the walls.
  Dense<float>
  wall_loads(const Domain        &domain,
             const RecentSources &heat,
             const StepGrid      &steps,
             bool                 is_collective);
} // namespace saiga
