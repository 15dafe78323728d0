/// @file
/// A cheap approximation of the shape of a cell.

#pragma once

#include <saiga/spline/nurbs_volume.h>

namespace saiga
{
  /// The parallelepiped that approximates a curved cell: the image of a box of parameters under the
  /// patch's map, linearized at the box's centre. Meshing takes sizes and distances from it.
  /// Lengths are in metres.
  struct Block
  {
    /// The block of the box @p parameters in the patch with the map @p shape.
    Block(const NurbsVolume &shape, const Box &parameters)
    {
      const MappedPoint middle = shape.evaluate(parameters.center());
      center                   = middle.position;
      Vec3 extent;
      for (int d = 0; d < 3; ++d)
        {
          edges[d]   = parameters.size()[d] * middle.jacobian[d];
          lengths[d] = norm(edges[d]);
          extent += 0.5 * Vec3{std::abs(edges[d].x), std::abs(edges[d].y), std::abs(edges[d].z)};
        }
      box = {center - extent, center + extent};
    }

    /// The direction of the parameters (0, 1 or 2) in which the block is longest in space.
    int
    longest_direction() const
    {
      return lengths.x >= std::max(lengths.y, lengths.z) ? 0 : (lengths.y >= lengths.z ? 1 : 2);
    }

    /// The length of the longest edge.
    double
    size() const
    {
      return lengths[longest_direction()];
    }

    /// The distance from @p point to the block, which is 0 inside. It is exact if the edges are
    /// orthogonal, and otherwise may be somewhat too large.
    double
    distance(const Vec3 &point) const
    {
      Vec3 rest = point - center, used;
      for (int pass = 0; pass < 2; ++pass)
        for (int d = 0; d < 3; ++d)
          if (lengths[d] > 0)
            {
              const double step =
                std::clamp(used[d] + dot(rest, edges[d]) / (lengths[d] * lengths[d]), -0.5, 0.5) -
                used[d];
              used[d] += step;
              rest = rest - step * edges[d];
            }
      return norm(rest);
    }

    /// The point in space that the centre of the parameters maps to.
    Vec3 center;

    /// The vector of the edge along each of the three parameters.
    Jacobian edges;

    /// The lengths of the three edges.
    Vec3 lengths;

    /// The smallest axis-aligned box in space around the block.
    Box box;
  };
} // namespace saiga
