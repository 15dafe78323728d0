/// @file
/// A search tree for the items that lie near a place.

#pragma once

#include <saiga/base/box.h>

#include <utility>
#include <vector>

namespace saiga
{
  /// A bounding-volume hierarchy, which finds the items near a place without trying them all. The
  /// tree knows an item only by its number and its bounding box. Any number of threads may search
  /// at once.
  class BoxTree
  {
  public:
    /// A tree without items, in which no search finds anything.
    BoxTree() = default;

    /// Builds the tree.
    /// @param boxes The bounding box of each item. Its index is the item's number.
    /// @param handicaps Empty, or for each item a length that the distance function of nearest()
    ///   adds to its geometric distance. Knowing it lets the search skip more items.
    explicit BoxTree(const std::vector<Box> &boxes, const std::vector<double> &handicaps = {});

    /// The result of nearest().
    struct Hit
    {
      /// The number of the nearest item, or -1 if none is nearer than the limit.
      int item = -1;

      /// The distance of that item, or the limit if there is none.
      double distance = infinity;
    };

    /// Finds the item with the least distance.
    /// @param from The place to search from. For a point, give a box with both corners there.
    /// @param distance Called as `distance(item)`, it returns the true distance. That must be at
    ///   least the item's handicap plus the gap between its box and @p from.
    /// @param limit Items at this distance or beyond are ignored.
    template <typename Distance>
    Hit
    nearest(const Box &from, const Distance &distance, const double limit = infinity) const
    {
      Hit best{-1, limit};
      if (!nodes.empty())
        descend(0, from, distance, best);
      return best;
    }

    /// Calls `visit(item)` for each item whose box is within the distance @p reach of the box
    /// @p from. Handicaps play no part.
    template <typename Visit>
    void
    for_each_near(const Box &from, const double reach, const Visit &visit) const
    {
      for (int number = 0; number < int(nodes.size());)
        if (const Node &node = nodes[number++]; node.box.squared_distance(from) > reach * reach)
          number = node.past;
        else if (node.item >= 0)
          visit(node.item);
    }

  private:
    /// A leaf has an item. Any other node is followed by the nodes of its two halves, and `past` is
    /// the number after those.
    struct Node
    {
      Box    box;
      double handicap = 0;
      int    item = -1, past = -1;
    };

    void
    build(std::vector<Node>::iterator first, std::vector<Node>::iterator last);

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
      const auto a = bound(number + 1), b = bound(nodes[number + 1].past);
      for (const auto &[least, child] : {std::min(a, b), std::max(a, b)})
        if (least < best.distance)
          descend(child, from, distance, best);
    }

    std::vector<Node> nodes;
  };
} // namespace saiga
