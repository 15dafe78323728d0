#pragma once

#include <saiga/spline/nurbs_volume.h>

namespace saiga
{
  /// A box of parameters as a parallelepiped in space: what meshing needs to know of a cell.
  struct Block
  {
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

    int
    longest_direction() const
    {
      return lengths.x >= std::max(lengths.y, lengths.z) ? 0 : (lengths.y >= lengths.z ? 1 : 2);
    }

    double
    size() const
    {
      return lengths[longest_direction()];
    }

    /// Exact if the edges are orthogonal, and close otherwise.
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

    Vec3     center;
    Jacobian edges;
    Vec3     lengths;
    Box      box;
  };
} // namespace saiga
