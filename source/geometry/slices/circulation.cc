#include "circulation.h"

#include <algorithm>
#include <map>
#include <queue>
#include <tuple>
#include <utility>

namespace saiga
{
  void
  balance_counts(std::vector<Way> &ways, const int n_nodes)
  {
    // For each node, how much more often it is entered than left.
    std::vector<int> surplus(n_nodes, 0);
    const auto       add_surplus = [&](const Way &way, const int count) {
      surplus[way.to] += count;
      surplus[way.from] -= count;
    };
    for (const Way &way : ways)
      add_surplus(way, way.count);
    if (std::count(surplus.begin(), surplus.end(), 0) == n_nodes)
      return;

    std::vector<int>        given(ways.size());
    std::multimap<int, int> repeated_at;
    for (int w = 0; w < int(ways.size()); ++w)
      {
        given[w] = std::exchange(ways[w].count, 1);
        add_surplus(ways[w], 1 - given[w]);
        if (given[w] > 1 && ways[w].from != ways[w].to)
          repeated_at.insert({{ways[w].from, w}, {ways[w].to, w}});
      }

    // Sends one surplus along the shortest path to a node that lacks one. The path takes further
    // copies of the ways that it follows, and gives back those of the ways that it runs against.
    const auto relieve = [&](const int start) {
      using Arrival = std::tuple<double, int, int>;
      std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> front;
      std::map<int, int>                                                 way_to;
      for (front.emplace(0, start, -1); !front.empty();)
        {
          const auto [distance, node, way] = front.top();
          front.pop();
          if (!way_to.emplace(node, way).second)
            continue;
          if (surplus[node] < 0)
            {
              ++surplus[node];
              --surplus[start];
              for (int at = node; at != start;)
                {
                  Way &last = ways[way_to[at]];
                  last.count += last.to == at ? 1 : -1;
                  at = last.from + last.to - at;
                }
              return true;
            }
          for (auto [at, past] = repeated_at.equal_range(node); at != past; ++at)
            if (const int w = at->second; ways[w].from == node && ways[w].count < given[w])
              front.emplace(distance + ways[w].length, ways[w].to, w);
            else if (ways[w].to == node && ways[w].count > 1)
              front.emplace(distance, ways[w].from, w);
        }
      return false;
    };
    for (int node = 0; node < n_nodes; ++node)
      while (surplus[node] > 0)
        if (!relieve(node))
          break;
  }
} // namespace saiga
