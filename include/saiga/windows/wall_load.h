#pragma once

#include <saiga/windows/hierarchy.h>

namespace saiga
{
  class YoungHeat;

  /// The heat that T̂ must return through the walls, ∫ -α ∂T̃/∂n φ, on the free nodes of a window.
  /// Row 2 n is its integral over the step n. Row 2 n + 1 is that with the weight 2 τ - 1, which
  /// tells when in the step the heat came.
  ///
  /// With @p is_collective, the ranks share the walls.
  Dense<float>
  wall_loads(const Window    &window,
             const YoungHeat &heat,

             const StepGrid &steps,
             bool            is_collective);
} // namespace saiga
