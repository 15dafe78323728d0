#pragma once

#include <saiga/geometry/inner_edges.h>

namespace saiga
{
  /// InnerEdges::in() for a sliced part.
  std::vector<InnerEdge>
  inner_edges_of_stack(const Part &part, const Box &box, double cell_size, double least_size);
} // namespace saiga
