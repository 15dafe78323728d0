#pragma once

#include <saiga/base/index.h>
#include <saiga/fusion/melt_event.h>

#include "freezing.h"

namespace saiga
{
  /// The points with the multiples of `spacing` in x and y, which count from a `top` in z.
  struct EventGrid
  {
    double spacing, top;

    /// Only these in x and y.
    CellRange range;

    /// Whether a point is wanted, and lies in the part.
    std::function<bool(const Vec3 &)> has;

    Vec3
    position(const Triple &index) const
    {
      return {spacing * index[0], spacing * index[1], top + spacing * index[2]};
    }
  };

  /// All meltings of the @p points up to the time @p end.
  std::vector<MeltEvent>
  melt_intervals(const FreezingProblem &problem, const EventGrid &points, double end);
} // namespace saiga
