/// @file
/// One NURBS piece of a solid, and its measures.

#pragma once

#include <saiga/spline/nurbs_volume.h>

#include <string>

namespace saiga
{
  /// One piece of a solid: the image of the unit cube under a NURBS map. To make a Part, give the
  /// shape and the origin, and leave the other members alone.
  struct Patch
  {
    /// The map from the parameters to space, in metres.
    NurbsVolume shape;

    /// Where the patch comes from, for messages, such as "part.xml:12: patch 3".
    std::string origin;

    /// The number of this patch in the whole part, which Part sets. It differs from the patch's own
    /// number if Part::up_to() has dropped patches.
    int source = -1;

    /// The parameters that this patch covers in patch number `source` of the whole part. It is the
    /// unit cube unless Part::up_to() has cut the patch.
    Box window = unit_cube;
  };

  /// The three parameters of a point on a @p side of the unit cube. @p s and @p t run from 0 to 1
  /// along the side's two tangents().
  Vec3
  on_side(int side, double s, double t);

  /// The outward normal on a @p side of a right-handed patch, from the @p jacobian at a point of
  /// that side. Its length is the area in space for each unit of area in the parameters.
  Vec3
  area_normal(const Jacobian &jacobian, int side);

  /// The box around a lattice of points of @p shape. A curved side may bulge slightly past it.
  Box
  bounding_box(const NurbsVolume &shape);

  /// The volume of @p shape, as the integral of its Jacobian's determinant. It is negative for a
  /// left-handed patch.
  double
  signed_volume(const NurbsVolume &shape);
} // namespace saiga
