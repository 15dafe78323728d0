#pragma once

#include <saiga/fusion/initial_heat.h>

namespace saiga
{
  /// A place and a time at which the map's columns are read.
  struct DepthGauge
  {
    /// Its columns lie within the reach of this stretch, seen from above. With no reach, they are
    /// those that it touches. Lengths are in m.
    Vec3   from, to;
    double reach = 0;

    /// Its distance from the top. With 0 it is not read, and gets zeros.
    double depth = 0;

    /// In s: when it is read, and how long before that a beam has passed.
    double time = 0, lag = 0;
  };

  /// The greatest values among the columns of a gauge.
  struct GaugeValue
  {
    /// How deep they are molten, in m.
    double melted_depth = 0;

    /// Their heat at the gauge's depth, as a share of that which melts.
    double melting_share = 0;

    /// About where that is, seen from above. It is a mean whose weights rise steeply with the heat,
    /// so it does not jump from column to column.
    double x = 0, y = 0, weight = 0;
  };

  /// Follows the @p strokes as map_squares() does, and reads some @p gauges
  /// in place of squares. Collective.
  std::vector<GaugeValue>
  read_gauges(GridLevels                     grids,
              const InitialHeat             &heat,
              const std::vector<Stroke>     &strokes,
              const std::vector<DepthGauge> &gauges);
} // namespace saiga
