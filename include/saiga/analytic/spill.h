#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/pulse_stream.h>

namespace saiga
{
  /// The share of a new pulse's Gaussian that lies outside the part. The walls are continued down
  /// from the rim with the slope that they have there.
  double
  spilled_share(const Part &part, const Pulse &pulse);
} // namespace saiga
