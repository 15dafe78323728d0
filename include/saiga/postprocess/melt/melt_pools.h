#pragma once

#include <saiga/postprocess/scene.h>
#include <saiga/scan/pulse_trains.h>

namespace saiga
{
  /// One connected molten region of the top.
  struct MeltPool
  {
    /// The laser of the pulse that fired in it last.
    int beam;
    /// The middle of its surface.
    Vec3 center;
    /// The greatest extent of its surface in any direction, the width of its widest cross-section,
    /// and its depth below the top.
    double length, width, depth;
  };

  /// How pools are traced.
  struct PoolGrid
  {
    double spacing;
    /// The spacing doubles for a pool that would hold more points than this. It halves for one that
    /// would hold only a few.
    std::size_t most_points;
  };

  /// Finds the pools at a time by spreading over a grid on the top, from the pulses and from the
  /// @p seeds. Their edges are found between the grid's points. See ViewRequest for @p continuous.
  std::vector<MeltPool>
  find_melt_pools(const Scene             &scene,
                  double                   time,
                  const PoolGrid          &grid,
                  const std::vector<Vec3> &seeds,
                  const PulseTrains       *continuous = nullptr);
} // namespace saiga
