#pragma once

#include <saiga/geometry/trimming.h>
#include <saiga/space/quadrature.h>

/// Quadrature on the cells that the surface of a sliced part cuts. The points are those of Gauss,
/// and each weight is the integral of its Lagrange polynomial over the true shape. So a rule has
/// the same size whatever the shape, though some of its weights are negative.
namespace saiga
{
  /// The points a direction that are exact for the mass matrix.
  inline int
  cut_order(const int degree)
  {
    return 2 * degree + 1;
  }

  /// The weights of the @p n³ points of a box, for the prisms' parts in it. x runs fastest.
  std::vector<double>
  fitted_weights(const std::vector<Prism> &prisms, const Box &box, int n);

  /// All walls, ledges and undersides of a chunk. `order(length)` is the number of Gauss points
  /// for a length. The points' unit coordinates are those in @p cell.
  Facet
  cut_walls(const Chunk                      &chunk,
            const Box                        &cell,
            int                               degree,
            const std::function<int(double)> &order);

  /// The bottom of a chunk whose cell stands on the platform.
  Facet
  cut_bottom(const Chunk &chunk, const Box &cell, int n);

  /// The tops of those @p prisms that reach the height @p lowest.
  std::vector<SurfacePoint>
  cut_top(const std::vector<Prism> &prisms, const Box &cell, double lowest, int n);
} // namespace saiga
