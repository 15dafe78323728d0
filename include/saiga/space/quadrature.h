#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/space/space.h>
#include <saiga/space/wall_survey.h>

/// Quadrature on the exact geometry, with an order or a subdivision that varies from cell to cell.
namespace saiga
{
  struct SurfacePoint
  {
    Vec3 unit, position;
    /// The outward normal, times the area that the point stands for.
    Vec3 area;
  };

  /// The share of a cell in the walls or in the bottom.
  struct Facet
  {
    bool                      is_bottom;
    std::vector<SurfacePoint> points;
    /// The cell's height over that of the solid that stands on all of this bottom.
    double thinness = 1;
  };

  /// The nearer the path comes to a facet for its size, the more points it gets.
  std::vector<Facet>
  facets(const Space &space, int cell, const WallSurvey &survey);

  /// A few points on each wall of a cell, and one inside it, at which to judge a solution.
  std::vector<SurfacePoint>
  wall_samples(const Space &space, int cell);
  Vec3
  interior_sample(const Space &space, int cell);

  struct VolumePoint
  {
    Vec3   unit, position;
    double volume;
  };

  /// Tensor-product Gauss points, @p n a direction with the first fastest, in a box of a cell. A
  /// cut cell gets more points, with weights for its solid.
  std::vector<VolumePoint>
  volume_points(const Space &space, int cell, const Box &unit, int n);

  /// Halves a box of a cell until no piece is longer than @p sigmas times the σ of a field that
  /// matters in it, and calls `visit(piece, fields in reach)`.
  void
  resolve_fields(const Element                                             &element,
                 const Box                                                 &unit,
                 const Gaussians                                           &fields,
                 double                                                     sigmas,
                 const std::function<void(const Box &, const Gaussians &)> &visit);
} // namespace saiga
