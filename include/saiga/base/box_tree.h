#pragma once

#include <saiga/base/box.h>

#include <utility>
#include <vector>

namespace saiga
{
  /// A bounding-volume hierarchy over numbered items. An item may have a handicap, which is added
  /// to its distance.
  class BoxTree
  {
  public:
    BoxTree() = default;
    explicit BoxTree(const std::vector<Box> &boxes, const std::vector<double> &handicaps = {});

    struct Hit
    {
      int    item     = -1;
      double distance = infinity;
    };

    /// The item with the least `distance(item)`, if that is below @p limit. The distance must be
    /// at least the item's handicap plus the gap between its box and @p from.
    template <typename Distance>
    Hit
    nearest(const Box &from, const Distance &distance, const double limit = infinity) const
    {
      Hit best{-1, limit};
      if (!nodes.empty())
        descend(0, from, distance, best);
      return best;
    }

    /// Calls `visit(item)` for each item whose box is within @p reach of @p from.
    template <typename Visit>
    void
    for_each_near(const Box &from, const double reach, const Visit &visit) const
    {
      if (!nodes.empty())
        visit_near(0, from, reach, visit);
    }

  private:
    /// A leaf has an item. Any other node is followed by its first child.
    struct Node
    {
      Box    box;
      double handicap = 0;
      int    item = -1, second = -1;
    };

    void
    build(std::vector<Node>::iterator first, std::vector<Node>::iterator last);

    template <typename Visit>
    void
    visit_near(const int number, const Box &from, const double reach, const Visit &visit) const
    {
      if (nodes[number].box.squared_distance(from) > reach * reach)
        return;
      if (nodes[number].item >= 0)
        visit(nodes[number].item);
      else
        for (const int child : {number + 1, nodes[number].second})
          visit_near(child, from, reach, visit);
    }

    template <typename Distance>
    void
    descend(const int number, const Box &from, const Distance &distance, Hit &best) const
    {
      const Node &node = nodes[number];
      if (node.item >= 0)
        {
          if (const double d = distance(node.item); d < best.distance)
            best = {node.item, d};
          return;
        }
      const auto bound = [&](const int n) {
        return std::pair(nodes[n].handicap + std::sqrt(nodes[n].box.squared_distance(from)), n);
      };
      const auto a = bound(number + 1), b = bound(node.second);
      for (const auto &[least, child] : {std::min(a, b), std::max(a, b)})
        if (least < best.distance)
          descend(child, from, distance, best);
    }

    std::vector<Node> nodes;
  };
} // namespace saiga
