#pragma once

#include <saiga/analytic/material.h>
#include <saiga/scan/pulse_trains.h>
#include <saiga/windows/scales.h>

namespace saiga
{
  /// In m: the cells that follow a typical melt pool of the @p trains, where the properties of the
  /// @p material vary. Otherwise, or if no beam is lit, infinity.
  double
  pool_cell_size(const PulseTrains &trains, const Material &material, const Scales &scales);
} // namespace saiga
