#pragma once

#include <saiga/base/vec3.h>

namespace saiga
{
  /// A point melted, and fell below the liquidus again.
  struct MeltEvent
  {
    Vec3 position;

    /// In s. The second is infinity while it is still molten.
    double melted, solidified;

    /// When it solidified, in K/s and K/m. The front's speed is their ratio. For an alloy, see
    /// FreezingBand.
    double cooling_rate, gradient;
  };
} // namespace saiga
