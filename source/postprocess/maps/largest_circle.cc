#include "largest_circle.h"

#include <queue>

namespace saiga
{
  /// Branch and bound: the square that may hold the largest circle is cut into four.
  Circle
  largest_circle(const std::vector<Vec3> &edge,
                 const std::vector<Vec3> &middles,
                 const double             side,
                 const double             enough)
  {
    constexpr double tolerance = 0.005;

    struct Square
    {
      Vec3   middle;
      double side, bound;

      bool
      operator<(const Square &other) const
      {
        return bound < other.bound;
      }
    };

    std::priority_queue<Square> squares;
    Circle                      best;

    const auto add = [&](const Vec3 &middle, const double size) {
      double radius = infinity;
      for (const Vec3 &point : edge)
        radius = std::min(radius, norm(point - middle));
      if (radius > best.radius)
        best = {middle, radius};
      squares.push({middle, size, radius + size / std::sqrt(2.)});
    };
    for (const Vec3 &middle : middles)
      if (best.radius < enough)
        add(middle, side);
    while (best.radius < enough && !squares.empty() &&
           squares.top().bound > (1 + tolerance) * best.radius)
      {
        const Square square = squares.top();
        squares.pop();
        for (const Vec3 &corner : {Vec3{-1, -1}, Vec3{-1, 1}, Vec3{1, -1}, Vec3{1, 1}})
          add(square.middle + square.side / 4 * corner, square.side / 2);
      }
    return best;
  }
} // namespace saiga
