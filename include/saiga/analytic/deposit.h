#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/pulse_trains.h>

namespace saiga
{
  /// Appends few pulses that stand for a @p train in integrals of smooth functions: two for each
  /// stretch of at most @p length. Their energy is what lies inside the part. Returns the rest,
  /// which is spilled.
  double
  append_deposits(const Part &part, const PulseTrain &train, double length, std::vector<Pulse> &to);
} // namespace saiga
