#pragma once

#include <saiga/windows/hierarchy.h>
#include <saiga/windows/young_heat.h>

namespace saiga
{
  /// Equal steps.
  struct StepGrid
  {
    double start, length;
    int    count;

    double
    time(const double step) const
    {
      return start + step * length;
    }
  };

  /// The heat that T̂ must return through the walls, ∫ -α ∂T̃/∂n φ, on the free nodes of a window.
  /// Row 2 n is its integral over the step n. Row 2 n + 1 is that with the weight 2 τ - 1, which
  /// tells when in the step the heat came.
  ///
  /// With @p is_collective, the ranks share the walls.
  Dense<float>
  wall_loads(const Window    &window,
             const YoungHeat &heat,
             const Material  &material,
             const StepGrid  &steps,
             bool             is_collective);
} // namespace saiga
