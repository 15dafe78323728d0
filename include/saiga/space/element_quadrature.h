#pragma once

#include <saiga/geometry/trimming.h>
#include <saiga/space/quadrature.h>

/// Quadrature on one element, whether it belongs to a whole mesh or to a window. A `part` is a box
/// in the element's unit cube. `prisms` are the solid of a cut cell, and null for any other.
namespace saiga
{
  template <typename Point>
  std::vector<Vec3>
  positions_of(const std::vector<Point> &points)
  {
    std::vector<Vec3> positions(points.size());
    std::transform(points.begin(), points.end(), positions.begin(), std::mem_fn(&Point::position));
    return positions;
  }

  /// Gauss points on a @p side of a @p part, with so many along each of its two tangents.
  std::vector<SurfacePoint>
  side_points(const Element &element, int side, const Box &part, std::array<int, 2> counts);

  /// Tensor-product Gauss points, at least @p n a direction with the first fastest.
  std::vector<VolumePoint>
  volume_points(const Element &element, const Box &part, int n, const std::vector<Prism> *prisms);

  /// Points that integrate each of the six tetrahedra of a simplex element on its own.
  std::vector<VolumePoint>
  tetrahedra_points(const Element &element, int n);

  /// Points on those faces of the solid that lie in the top of the @p built part. Mostly none.
  std::vector<SurfacePoint>
  top_points(const Element            &element,
             const Box                &part,
             int                       n,
             const std::vector<Prism> *prisms,
             const Part               &built);
} // namespace saiga
