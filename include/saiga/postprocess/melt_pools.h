#pragma once

#include <saiga/postprocess/temperature_field.h>

namespace saiga
{
  /// One connected molten region of the top.
  struct MeltPool
  {
    /// The laser of the pulse that fired in it last.
    int beam;
    /// The middle of its surface.
    Vec3 center;
    /// Along that laser's direction, across it, and below the top.
    double length, width, depth;
  };

  /// Finds the pools at a time by spreading over a grid on the top, from the pulses and from the
  /// @p seeds. Their edges are found between the grid's points.
  std::vector<MeltPool>
  find_melt_pools(const TemperatureField  &field,
                  double                   time,
                  double                   liquidus,
                  double                   spacing,
                  const std::vector<Vec3> &seeds);
} // namespace saiga
