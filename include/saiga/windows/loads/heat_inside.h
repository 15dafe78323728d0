#pragma once

#include <saiga/windows/assembly/domain.h>
#include <saiga/windows/loads/recent_sources.h>

namespace saiga
{
  /// In J: ρc ∫ T̃ over the part that a @p domain covers, at a @p time. It takes the pulses of the
  /// @p heat that have fired before the time @p fired.
  double
  heat_inside(const Domain &domain, const RecentSources &heat, double time, double fired);
} // namespace saiga
