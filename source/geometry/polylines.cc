#include "polylines.h"

namespace saiga
{
  std::vector<std::vector<int>>
  chain_in_loops(const std::vector<Outline::Edge> &edges)
  {
    const BoxTree                 starts = tree_of(edges, &Outline::Edge::from);
    std::vector<std::vector<int>> loops;
    std::vector<bool>             is_taken(edges.size());
    for (int first = 0; first < int(edges.size()); ++first)
      if (!is_taken[first])
        {
          std::vector<int> &loop = loops.emplace_back();
          for (int edge = first; edge >= 0;)
            {
              is_taken[edge] = true;
              loop.push_back(edge);
              const Vec3 &end = edges[edge].to;
              const auto  gap = [&](const int next) {
                return is_taken[next] ? infinity : norm(edges[next].from - end);
              };
              edge = starts.nearest(box_of(end), gap, norm(edges[first].from - end)).item;
            }
        }
    return loops;
  }
} // namespace saiga
