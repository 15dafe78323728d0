#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/pulse_trains.h>

namespace saiga
{
  /// The share of a new pulse's Gaussian that lies outside the part. The walls are continued down
  /// from the rim with the slope that they have there.
  double
  spilled_share(const Part &part, const Pulse &pulse);

  /// Appends few pulses that stand for a @p train in integrals of smooth functions: two for each
  /// stretch of at most @p length. Their energy is what lies inside the part. Returns the rest,
  /// which is spilled.
  double
  append_deposits(const Part &part, const PulseTrain &train, double length, std::vector<Pulse> &to);
} // namespace saiga
