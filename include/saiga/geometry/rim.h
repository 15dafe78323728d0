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

  /// Those edges of a @p side of @p shape that lie at the height @p top, as polylines. @p size is
  /// the part's diameter, which scales the tolerances.
  std::vector<RimArc>
  upper_edges(const NurbsVolume &shape, int side, double top, double size);

  /// Chains the @p arcs end to end into closed loops, whose first point is not repeated. Throws an
  /// InputError if a gap is left that is not tiny beside the part's diameter @p size.
  std::vector<RimArc>
  close_loops(std::vector<RimArc> arcs, double size);
} // namespace saiga
