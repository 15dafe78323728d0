#pragma once

#include <saiga/geometry/outline.h>

#include <functional>

/// Measures of segments and polylines.
namespace saiga
{
  inline Box
  box_of(const Vec3 &point)
  {
    return {point, point};
  }

  inline Box
  box_of(const Outline::Edge &edge)
  {
    Box box = box_of(edge.from);
    box.add(edge.to);
    return box;
  }

  /// The box around points, edges, loops, or any other @p items that have a box_of().
  template <typename Item>
  Box
  box_of(const std::vector<Item> &items)
  {
    Box box;
    for (const Item &item : items)
      box.add(box_of(item));
    return box;
  }

  /// A tree of the @p items. @p place is a function or a member that gives one's point or box.
  template <typename Item, typename Place>
  BoxTree
  tree_of(const std::vector<Item> &items, const Place &place)
  {
    std::vector<Box> boxes(items.size());
    for (std::size_t i = 0; i < items.size(); ++i)
      boxes[i].add(std::invoke(place, items[i]));
    return BoxTree(boxes);
  }

  /// Whether the box @p inner sticks out of @p outer by no more than a @p share of its size.
  inline bool
  lies_in(const Box &inner, const Box &outer, const double share)
  {
    return norm(inner.intersection(outer).size() - inner.size()) <= share * inner.diameter();
  }

  inline double
  length_of(const std::vector<Vec3> &points)
  {
    double length = 0;
    for (std::size_t i = 1; i < points.size(); ++i)
      length += norm(points[i] - points[i - 1]);
    return length;
  }

  /// The normal of a plane @p polygon, by the right-hand rule, times its area.
  inline Vec3
  area_vector(const Loop &polygon)
  {
    Vec3 sum;
    for (std::size_t i = 2; i < polygon.size(); ++i)
      sum += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
    return sum / 2;
  }

  /// The numbers of the @p edges, loop by loop. Each is followed by the one that starts nearest to
  /// its end, so they need not meet exactly.
  inline std::vector<std::vector<int>>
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

  /// The shares of the way @p from one point @p to another between which it lies in a @p box, seen
  /// from above. If it misses the box, the first is not below the second.
  inline std::pair<double, double>
  shares_within(const Vec3 &from, const Vec3 &to, const Box &box)
  {
    double first = 0, last = 1;
    for (int d = 0; d < 2; ++d)
      if (std::max(from[d], to[d]) < box.lower[d] || std::min(from[d], to[d]) > box.upper[d])
        return {1, 0};
      else if (const double way = to[d] - from[d]; way != 0)
        {
          const double a = (box.lower[d] - from[d]) / way, b = (box.upper[d] - from[d]) / way;
          first = std::max(first, std::min(a, b));
          last  = std::min(last, std::max(a, b));
        }
    return {first, last};
  }
} // namespace saiga
