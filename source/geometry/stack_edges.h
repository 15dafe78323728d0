#pragma once

#include <saiga/geometry/inner_edges.h>

namespace saiga
{
  /// In cells. Edges are cut into pieces of at most this length, so that every cell along one holds
  /// the middle of a piece.
  constexpr double edge_piece_length = 0.5;

  /// InnerEdges::in() for a sliced part.
  std::vector<InnerEdge>
  inner_edges_of_stack(const Part &part, const Box &box, double cell_size, double least_size);
} // namespace saiga
