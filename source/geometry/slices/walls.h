#pragma once

#include "raw_layer.h"

namespace saiga
{
  /// The hatches that lie beside @p solid, and so are no filling of it. They may touch it, and
  /// reach into it by half of @p width.
  Edges
  hatches_beside(const Outline &solid, const Edges &hatches, double width);

  /// Whether a polyline leaves @p solid by more than a small part of @p width.
  bool
  leaves(const Outline &solid, const std::vector<Vec3> &points, double width);

  /// For each of the @p rings, whether the @p hatches on one side of it lie so close together that
  /// tracks of @p width fill the room between them.
  std::vector<bool>
  bound_a_filling(const RawContours &rings, const Edges &hatches, double width);

  /// Unites @p solid with walls of @p width, which end where their polylines do. Walls along
  /// @p hatches that nearly touch become one block, as their tracks do.
  Outline
  with_walls(const Outline     &solid,
             const RawContours &lines,
             const RawContours &hatches,
             double             width);
} // namespace saiga
