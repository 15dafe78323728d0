#pragma once

#include <saiga/geometry/outline.h>

namespace saiga
{
  /// Lays the convex @p faces of cells over those that they touch from behind. Each face has its
  /// normal towards its own cell, and only those across an axis can have neighbours.
  ///
  /// Returns for each face the parts that it shares with each neighbour, followed by convex pieces
  /// of the rest. All run the face's way. A face without a neighbour gets none. Lengths below
  /// VertexSet::tolerance count as 0, and a part that is no wider is left out.
  std::vector<std::vector<Loop>>
  overlay(const std::vector<Loop> &faces);
} // namespace saiga
