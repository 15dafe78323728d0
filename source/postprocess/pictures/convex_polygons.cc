#include "convex_polygons.h"

#include <tuple>

namespace saiga::convex
{
  namespace
  {
    bool
    is_sliver(const Loop &polygon, const double tolerance)
    {
      return polygon.size() < 3 ||
             norm(area_vector(polygon)) <= tolerance / 2 * box_of(polygon).diameter();
    }

    /// The part of a polygon on that side of a plane to which its unit @p normal points.
    Loop
    in_front_of(const Loop &polygon, const Vec3 &origin, const Vec3 &normal, const double tolerance)
    {
      const auto height = [&](const Vec3 &point) {
        const double distance = dot(point - origin, normal);
        return std::abs(distance) > tolerance ? distance : 0;
      };
      Loop kept;
      kept.reserve(polygon.size() + 1);
      for (std::size_t i = 0; i < polygon.size(); ++i)
        {
          const Vec3  &from = polygon[i], &to = polygon[(i + 1) % polygon.size()];
          const double a = height(from), b = height(to);
          if (a >= 0)
            kept.push_back(from);
          if (a * b < 0)
            kept.push_back(between(from, to, a / (a - b)));
        }
      return kept;
    }

    /// Calls `visit(origin, unit normal)` for each edge. The normal points into the polygon.
    template <typename Visit>
    void
    for_each_edge(const Loop &polygon, const double tolerance, const Visit &visit)
    {
      const Vec3 area = area_vector(polygon);
      for (std::size_t i = 0; i < polygon.size(); ++i)
        if (const Vec3 edge = polygon[(i + 1) % polygon.size()] - polygon[i];
            norm(edge) > tolerance)
          {
            const Vec3 inward = cross(area, edge);
            visit(polygon[i], inward / norm(inward));
          }
    }
  } // namespace

  Vec3
  area_vector(const Loop &polygon)
  {
    Vec3 sum;
    for (std::size_t i = 2; i < polygon.size(); ++i)
      sum += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
    return sum / 2;
  }

  Loop
  intersection(Loop first, const Loop &second, const double tolerance)
  {
    for_each_edge(second, tolerance, [&](const Vec3 &origin, const Vec3 &inward) {
      if (std::any_of(first.begin(), first.end(), [&](const Vec3 &point) {
            return dot(point - origin, inward) < -tolerance;
          }))
        first = in_front_of(first, origin, inward, tolerance);
    });
    return is_sliver(first, tolerance) ? Loop() : first;
  }

  std::vector<Loop>
  difference(const Loop &polygon, const std::vector<Loop> &holes, const double tolerance)
  {
    std::vector<Loop> pieces{polygon};
    for (const Loop &hole : holes)
      {
        std::vector<Loop> left;
        for (Loop &piece : pieces)
          if (intersection(piece, hole, tolerance).empty())
            left.push_back(std::move(piece));
          else
            for_each_edge(hole, tolerance, [&](const Vec3 &origin, const Vec3 &inward) {
              if (Loop outside = in_front_of(piece, origin, -1 * inward, tolerance);
                  !is_sliver(outside, tolerance))
                {
                  left.push_back(std::move(outside));
                  piece = in_front_of(piece, origin, inward, tolerance);
                }
            });
        pieces = std::move(left);
      }
    return pieces;
  }

  void
  append_tiles(std::vector<RimPoint> &rim, std::vector<Tile> &tiles)
  {
    // Corners are cut off one by one, which turns their neighbours into corners. Those beside the
    // most points within edges go first, so what is left never collapses into a line.
    while (rim.size() > 2)
      {
        const std::size_t n    = rim.size();
        std::size_t       best = 0;
        std::tuple        best_rank(-1, 0);
        for (std::size_t i = 0; i < n; ++i)
          if (const std::tuple rank(2 - int(rim[(i + n - 1) % n].is_corner) -
                                      int(rim[(i + 1) % n].is_corner),
                                    rim[i].number);
              rim[i].is_corner && rank > best_rank)
            std::tie(best, best_rank) = std::pair(i, rank);
        if (n == 4 && std::get<0>(best_rank) == 0)
          return tiles.push_back({rim[0].number, rim[1].number, rim[2].number, rim[3].number});

        RimPoint &before = rim[(best + n - 1) % n], &after = rim[(best + 1) % n];
        tiles.push_back({before.number, rim[best].number, after.number, -1});
        before.is_corner = after.is_corner = true;
        rim.erase(rim.begin() + std::ptrdiff_t(best));
      }
  }
} // namespace saiga::convex
