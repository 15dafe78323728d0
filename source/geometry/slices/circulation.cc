#include "circulation.h"

#include <algorithm>
#include <map>
#include <queue>
#include <tuple>

namespace saiga
{
  namespace
  {
    /// For each node, how much more often it is entered than left.
    std::vector<int>
    surpluses(const std::vector<Way> &ways, const std::vector<int> &counts, const int n_nodes)
    {
      std::vector<int> surplus(n_nodes, 0);
      for (std::size_t w = 0; w < ways.size(); ++w)
        {
          surplus[ways[w].to] += counts[w];
          surplus[ways[w].from] -= counts[w];
        }
      return surplus;
    }
  } // namespace

  std::vector<int>
  balanced_counts(const std::vector<Way> &ways, const int n_nodes)
  {
    std::vector<int> counts;
    counts.reserve(ways.size());
    for (const Way &way : ways)
      counts.push_back(way.given);
    std::vector<int> surplus = surpluses(ways, counts, n_nodes);
    if (std::count(surplus.begin(), surplus.end(), 0) == n_nodes)
      return counts;

    counts.assign(ways.size(), 1);
    surplus = surpluses(ways, counts, n_nodes);
    std::multimap<int, int> repeated_at;
    for (int w = 0; w < int(ways.size()); ++w)
      if (ways[w].given > 1 && ways[w].from != ways[w].to)
        for (const int node : {ways[w].from, ways[w].to})
          repeated_at.emplace(node, w);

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
                  const int last = way_to[at];
                  counts[last] += ways[last].to == at ? 1 : -1;
                  at = ways[last].from + ways[last].to - at;
                }
              return true;
            }
          for (auto [at, past] = repeated_at.equal_range(node); at != past; ++at)
            if (const int w = at->second; ways[w].from == node && counts[w] < ways[w].given)
              front.emplace(distance + ways[w].length, ways[w].to, w);
            else if (ways[w].to == node && counts[w] > 1)
              front.emplace(distance, ways[w].from, w);
        }
      return false;
    };
    for (int node = 0; node < n_nodes; ++node)
      while (surplus[node] > 0)
        if (!relieve(node))
          break;
    return counts;
  }
} // namespace saiga
