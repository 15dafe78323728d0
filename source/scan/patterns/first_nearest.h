#pragma once

#include <saiga/base/box_tree.h>

namespace saiga
{
  /// The item of a @p tree with the least `distance(item)` from a @p point, or -1 if all are
  /// infinite. Of several that are as near, it is the first.
  template <typename Distance>
  int
  first_nearest(const BoxTree &tree, const Vec3 &point, const Distance &distance)
  {
    constexpr double rounding = 1e-9;

    BoxTree::Hit best = tree.nearest({point, point}, distance);
    if (best.item >= 0)
      tree.for_each_near({point, point}, (1 + rounding) * best.distance, [&](const int item) {
        if (const double way = distance(item);
            std::pair(way, item) < std::pair(best.distance, best.item))
          best = {item, way};
      });
    return best.item;
  }
} // namespace saiga
