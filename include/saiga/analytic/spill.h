#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/pulse_stream.h>

namespace saiga
{
  /// The share of a new pulse's Gaussian that lies outside the part. The walls are continued down
  /// from the rim with the slope that they have there.
  double
  spilled_share(const Part &part, const Pulse &pulse);

  /// Whether that share would be the same for any pulse within @p distance of this one.
  bool
  is_clear_of_rim(const Part &part, const Pulse &pulse, double distance);
} // namespace saiga
