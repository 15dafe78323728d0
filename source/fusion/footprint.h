#pragma once

#include <saiga/fusion/grid_levels.h>

namespace saiga
{
  /// Finds the columns of a level that lie within its margin of some moves.
  struct Footprint
  {
    const GridLevel &level;
    /// The middle of the last disc.
    Vec3 last{infinity};

    /// Calls `visit(i, j)` for the columns around the way from one point to another, and for many
    /// more than once. Places that lie next to the last one are passed over.
    template <typename Visit>
    void
    add(const Vec3 &from, const Vec3 &to, const Visit &visit)
    {
      // In margins. Discs this far apart leave out 3 % of the width.
      constexpr double spacing = 0.5;

      const Vec3   a = level.lattice.coordinates(from), b = level.lattice.coordinates(to);
      const double pieces = std::floor(norm(b - a) / (spacing * level.margin)) + 1;
      for (double piece = 0.5; piece < pieces; ++piece)
        if (const Vec3 center = between(a, b, piece / pieces);
            !(norm(center - last) < spacing / 2 * level.margin))
          disc(last = center, level.margin, visit);
    }

    /// The same for a disc, in the lattice's coordinates.
    template <typename Visit>
    static void
    disc(const Vec3 &center, const double radius, const Visit &visit)
    {
      for (int j = int(std::ceil(center.y - 0.5 - radius)); j + 0.5 < center.y + radius; ++j)
        {
          const double y    = j + 0.5 - center.y,
                       half = std::sqrt(std::max(radius * radius - y * y, 0.));
          const int end     = int(std::floor(center.x - 0.5 + half));
          for (int i = int(std::ceil(center.x - 0.5 - half)); i <= end; ++i)
            visit(i, j);
        }
    }
  };
} // namespace saiga
