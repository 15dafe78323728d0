#include "leg_order.h"

#include <boost/pending/disjoint_sets.hpp>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// Calls `visit(nodes)` with the free nodes of each cell.
    template <typename Visit>
    void
    for_each_cell(const DoFMap &dofs, const Visit &visit)
    {
      std::vector<int> nodes;
      for (int cell = 0; cell < int(dofs.cells().size()); ++cell)
        {
          nodes.clear();
          std::copy_if(dofs.nodes(cell),
                       dofs.nodes(cell) + dofs.nodes_per_cell(),
                       std::back_inserter(nodes),
                       [&](const int node) { return node < dofs.n_free(); });
          visit(nodes);
        }
    }

    /// The entries of a band whose nodes have these @p numbers.
    double
    band_size(const DoFMap &dofs, const std::vector<int> &numbers)
    {
      std::vector<int> widths(numbers.size());
      for_each_cell(dofs, [&](const std::vector<int> &nodes) {
        int first = dofs.n_free();
        for (const int node : nodes)
          first = std::min(first, numbers[node]);
        for (const int node : nodes)
          widths[node] = std::max(widths[node], numbers[node] - first);
      });
      return std::accumulate(widths.begin(), widths.end(), 0.);
    }
  } // namespace

  std::vector<int>
  order_for_legs(const DoFMap &dofs, const std::vector<char> &are_in_legs)
  {
    const int                           n = dofs.n_free();
    boost::disjoint_sets_with_storage<> bodies(n), legs(n);
    std::vector<int>                    first_touched(n, n);
    for_each_cell(dofs, [&](const std::vector<int> &nodes) {
      int leg = -1, other = n;
      for (const int node : nodes)
        {
          bodies.union_set(nodes[0], node);
          if (are_in_legs[node] == 0)
            other = std::min(other, node);
          else
            legs.union_set(leg = leg < 0 ? node : leg, node);
        }
      if (leg >= 0)
        first_touched[leg] = std::min(first_touched[leg], other);
    });

    // Any node that is in no leg is a group of its own, and stays where it is.
    std::vector<int> places(n, n);
    for (int node = 0; node < n; ++node)
      {
        int &place = places[legs.find_set(node)];
        place      = std::min(place, are_in_legs[node] == 0 ? node : first_touched[node]);
      }
    std::vector<std::array<int, 5>> keys(n);
    for (int node = 0; node < n; ++node)
      {
        const int leg = int(legs.find_set(node));
        keys[node]    = {int(bodies.find_set(node)), places[leg], -are_in_legs[node], leg, node};
      }
    std::sort(keys.begin(), keys.end());

    std::vector<int> numbers(n), given(n);
    for (int i = 0; i < n; ++i)
      numbers[keys[i].back()] = given[i] = i;
    return band_size(dofs, numbers) < band_size(dofs, given) ? numbers : std::vector<int>();
  }
} // namespace saiga
