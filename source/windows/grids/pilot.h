#pragma once

#include <saiga/windows/hierarchy.h>

namespace saiga
{
  /// Solves a few cheap problems on level 0, with the heat of the real path, to learn how much of
  /// it flows around each of the @p edges.
  ///
  /// A grid that smooths an edge over a length l is too stiff by about l² |∇T|² for each metre of
  /// the edge. The result is the largest share of the energy ∫ |∇T|² nearby that this makes up,
  /// over l². It is in 1/m².
  std::vector<double>
  flows_around(const Hierarchy &hierarchy, const std::vector<InnerEdge> &edges);

  /// In cells. The edges in a cube of this size are "nearby", and their errors add up.
  constexpr double neighborhood = 4;
} // namespace saiga
