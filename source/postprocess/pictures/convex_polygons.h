#pragma once

#include "geometry/polylines.h"

/// Convex, flat polygons in space, for laying the faces of neighbouring cells over each other.
/// Lengths below a `tolerance` count as 0, and a result that is no wider than that is left out.
namespace saiga::convex
{
  /// The normal, by the right-hand rule, times the area.
  Vec3
  area_vector(const Loop &polygon);

  /// What two polygons of one plane have in common, or an empty loop. It runs the way of @p first.
  Loop
  intersection(Loop first, const Loop &second, double tolerance);

  /// What @p holes leave of a @p polygon in their plane, in convex pieces that run its way.
  std::vector<Loop>
  difference(const Loop &polygon, const std::vector<Loop> &holes, double tolerance);

  /// A numbered point on the rim of a polygon. It is either a corner or lies within an edge.
  struct RimPoint
  {
    int  number;
    bool is_corner;
  };

  /// The numbers of a quadrilateral's corners, or those of a triangle followed by -1.
  using Tile = std::array<int, 4>;

  /// Cuts a polygon into tiles that run its way, have some area, and use all points of its @p rim.
  /// The cuts depend only on the order of the numbers, so they are the same from both sides.
  /// The rim is used up.
  void
  append_tiles(std::vector<RimPoint> &rim, std::vector<Tile> &tiles);
} // namespace saiga::convex
