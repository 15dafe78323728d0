#pragma once

#include <saiga/windows/hierarchy.h>
#include <saiga/windows/time_stepping/energy.h>

#include <functional>

/// Heat that nobody watches while it is young needs no T̃ and no wall load. It enters as a point
/// source on the top. A pulse is such a source that was born a head start before it fired, though
/// never before its layer appeared. One that the platform cuts is born as it fires.
namespace saiga
{
  /// The pulses of a @p layer that are born from @p start up to @p end, and fire before @p limit.
  std::vector<PulseTrain>
  born_between(const Hierarchy &hierarchy,
               int              layer,
               double           start,
               double           end,
               double           limit = infinity);

  /// Calls `add(node, load, time of birth)` for the pulses of all layers that born_between() gives.
  /// A load is a moment, in the units of Window. Returns their number, and what they absorb and
  /// spill.
  Account
  load_sources(const Hierarchy                                &hierarchy,
               const WindowDoFs                               &layout,
               double                                          start,
               double                                          end,
               double                                          limit,
               const std::function<void(int, double, double)> &add);
} // namespace saiga
