#include "division.h"

#include <saiga/base/ranks.h>

#include <boost/pending/disjoint_sets.hpp>

namespace saiga
{
  std::vector<int>
  cells_of_this_rank(const DoFMap &dofs)
  {
    // Free nodes are numbered slice by slice, so a cell's first one tells its place.
    const int                           n = dofs.nodes_per_cell();
    boost::disjoint_sets_with_storage<> bodies(dofs.n_nodes());
    std::vector<std::array<int, 3>>     order;
    for (int cell = 0; cell < int(dofs.cells().size()); ++cell)
      {
        const int first = *std::min_element(dofs.nodes(cell), dofs.nodes(cell) + n);
        std::for_each_n(
          dofs.nodes(cell), n, [&](const int node) { bodies.union_set(first, node); });
        order.push_back({0, first, cell});
      }
    for (auto &[body, first, cell] : order)
      body = int(bodies.find_set(first));
    std::sort(order.begin(), order.end());

    std::vector<int> mine;
    for (auto [place, past] = ranks::share_of(order.size()); place < past; ++place)
      mine.push_back(order[place].back());
    std::sort(mine.begin(), mine.end());
    return mine;
  }
} // namespace saiga
