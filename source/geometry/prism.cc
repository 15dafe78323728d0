#include <saiga/geometry/trimming.h>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// Sutherland and Hodgman's step: what lies on one side of the line x[axis] = limit.
    Loop
    on_one_side(const Loop &loop, const int axis, const double limit, const double sign)
    {
      Loop kept;
      for (std::size_t i = 0; i < loop.size(); ++i)
        {
          const Vec3  &from = loop[i], &to = loop[(i + 1) % loop.size()];
          const double a = sign * (from[axis] - limit), b = sign * (to[axis] - limit);
          if (a >= 0)
            kept.push_back(from);
          if ((a >= 0) != (b >= 0))
            kept.emplace_back(between(from, to, a / (a - b)))[axis] = limit;
        }
      return kept;
    }
  } // namespace

  Prism
  Prism::within(const Box &box) const
  {
    Prism part{std::max(bottom, box.lower.z), std::min(top, box.upper.z), {}};
    for (std::size_t l = 0; l < loops.size() && part.top > part.bottom; ++l)
      {
        Loop loop = loops[l];
        for (const int axis : {0, 1})
          loop =
            on_one_side(on_one_side(loop, axis, box.lower[axis], 1), axis, box.upper[axis], -1);
        if (loop.size() > 2)
          part.loops.push_back(std::move(loop));
      }
    return part;
  }

  double
  Prism::distance(const Vec3 &point) const
  {
    const Vec3 level{point.x, point.y, loops[0][0].z};
    double     plan      = infinity;
    bool       is_inside = false;
    for (const Loop &loop : loops)
      for (std::size_t i = 0; i < loop.size(); ++i)
        {
          const Vec3 &a = loop[i], &b = loop[(i + 1) % loop.size()];
          plan      = std::min(plan, norm(level - nearest_on_segment(level, a, b)));
          is_inside = is_inside != crosses_ray(a, b, point);
        }
    return std::hypot(is_inside ? 0 : plan, point.z - std::clamp(point.z, bottom, top));
  }

  std::vector<std::array<Vec3, 4>>
  trapezoids(const std::vector<Loop> &loops)
  {
    std::vector<double> levels;
    for (const Loop &loop : loops)
      for (const Vec3 &point : loop)
        levels.push_back(point.y);
    std::sort(levels.begin(), levels.end());
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());

    std::vector<std::array<Vec3, 4>> all;
    for (std::size_t l = 1; l < levels.size(); ++l)
      {
        const double               low = levels[l - 1], high = levels[l];
        std::vector<Outline::Edge> sides;
        for (const Loop &loop : loops)
          for (std::size_t i = 0; i < loop.size(); ++i)
            if (const Vec3 &a = loop[i], &b = loop[(i + 1) % loop.size()];
                std::min(a.y, b.y) <= low && std::max(a.y, b.y) >= high)
              sides.push_back({between(a, b, (low - a.y) / (b.y - a.y)),
                               between(a, b, (high - a.y) / (b.y - a.y))});
        const auto middle = [](const Outline::Edge &side) {
          return side.from.x + side.to.x;
        };
        std::sort(sides.begin(), sides.end(), less_by(middle));
        for (std::size_t s = 1; s < sides.size(); s += 2)
          if (middle(sides[s]) > middle(sides[s - 1]))
            all.push_back({sides[s - 1].from, sides[s].from, sides[s].to, sides[s - 1].to});
      }
    return all;
  }
} // namespace saiga
