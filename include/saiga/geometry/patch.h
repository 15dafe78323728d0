#pragma once

#include <saiga/spline/nurbs_volume.h>

#include <string>

namespace saiga
{
  /// One piece of a solid, in metres.
  struct Patch
  {
    NurbsVolume shape;
    /// Where it comes from, for messages: "part.xml:12: patch 3".
    std::string origin;
    /// If the part is only built up to some height: the patch of the whole part that this is cut
    /// from, and the parameters that it covers there.
    int source = -1;
    Box window = unit_cube;
  };

  /// The parameters of the point (s, t) on a side of the unit cube.
  Vec3
  on_side(int side, double s, double t);

  /// The outward normal of a side of a right-handed patch, times the area element.
  Vec3
  area_normal(const Jacobian &jacobian, int side);

  /// The box of a lattice of points. A curved side may bulge slightly past it.
  Box
  bounding_box(const NurbsVolume &shape);

  /// The integral of det J, which is negative for a left-handed patch.
  double
  signed_volume(const NurbsVolume &shape);
} // namespace saiga
