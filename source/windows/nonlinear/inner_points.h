#pragma once

#include <saiga/windows/assembly/window_dofs.h>

/// Quadrature for cut cells whose points lie in the solid, with positive weights. Each point is the
/// centroid of a small piece, so the rules are exact for linear functions on each piece.
namespace saiga
{
  /// A face counts as the top if it is less than this many slacks below it, since heights in binary
  /// files have single precision.
  constexpr double slacks_of_top = 20;

  /// For the volume of the @p prisms in a @p cell, in pieces of up to 1 / @p count of its size.
  std::vector<VolumePoint>
  inner_points(const std::vector<Prism> &prisms, const Box &cell, int count);

  /// Appends @p points for a @p tile of an @p element, in pieces of up to a @p length. Their
  /// weights are their areas.
  void
  append_inner_points(const WallTile           &tile,
                      const Element            &element,
                      double                    length,
                      std::vector<VolumePoint> &points);

  /// The same for what a @p cell has of the top of the @p built part. Mostly nothing.
  std::vector<VolumePoint>
  points_on_top(const DoFMap &dofs, int cell, const Part &built, double length);
} // namespace saiga
