#pragma once

#include <saiga/geometry/outline.h>
#include <saiga/spline/nurbs_volume.h>

namespace saiga
{
  /// A polyline along the top of a wall, with the material on its left.
  struct RimArc
  {
    std::vector<Vec3> points;
    /// For the edge that starts at each point: see Part::wall_slope().
    std::vector<double> slopes;
  };

  /// Those edges of a wall that lie at the height @p top. @p size is that of the part.
  std::vector<RimArc>
  upper_edges(const NurbsVolume &shape, int side, double top, double size);

  /// Chains arcs into closed loops.
  std::vector<RimArc>
  close_loops(std::vector<RimArc> arcs, double size);
} // namespace saiga
