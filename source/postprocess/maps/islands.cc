#include "islands.h"

#include <saiga/geometry/trimming.h>

#include <map>

namespace saiga
{
  namespace
  {
    /// An island is cut into scraps, which are then pooled by the square that holds their middle.
    /// With this many scraps along a square, a pool has nearly the shape of its square.
    constexpr double scraps_per_square = 3;

    /// The centroid and the area of a convex quadrilateral that runs counter-clockwise.
    AreaSample
    measure(const Vec3 &a, const Vec3 &b, const Vec3 &c, const Vec3 &d)
    {
      const double first = cross(b - a, c - a).z / 2, second = cross(c - a, d - a).z / 2;
      if (first + second <= 0)
        return {a, 0};
      return {(first * (a + b + c) + second * (a + c + d)) / (3 * (first + second)),
              first + second};
    }

    /// Calls `take(scrap)` for convex scraps that tile the @p island, with sides of at most @p
    /// size.
    template <typename Take>
    void
    for_each_scrap(const Outline &island, const double size, const Take &take)
    {
      for (const std::array<Vec3, 4> &corners : trapezoids(island.loops()))
        {
          const auto cuts = [&](const Vec3 &side, const Vec3 &opposite) {
            return int(std::max(norm(side), norm(opposite)) / size) + 1;
          };
          const int columns = cuts(corners[1] - corners[0], corners[2] - corners[3]),
                    rows    = cuts(corners[3] - corners[0], corners[2] - corners[1]);
          const auto at     = [&](const double i, const double j) {
            return between(between(corners[0], corners[1], i / columns),
                           between(corners[3], corners[2], i / columns),
                           j / rows);
          };
          for (int j = 0; j < rows; ++j)
            for (int i = 0; i < columns; ++i)
              take(measure(at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)));
        }
    }
  } // namespace

  std::vector<AreaSample>
  sample_island(const Outline &island, const double spacing)
  {
    struct Pool
    {
      Vec3       moment{};
      double     area = 0;
      AreaSample largest{{}, 0};
    };

    const Box &box       = island.bounding_box();
    const auto square_of = [&](const Vec3 &point, const int d) {
      return int((point[d] - box.lower[d]) / box.size()[d] * std::ceil(box.size()[d] / spacing));
    };
    std::map<std::pair<int, int>, Pool> pools;
    for_each_scrap(island, spacing / scraps_per_square, [&](const AreaSample &scrap) {
      if (scrap.area <= 0)
        return;
      Pool &pool  = pools[{square_of(scrap.point, 0), square_of(scrap.point, 1)}];
      pool.moment = pool.moment + scrap.area * scrap.point;
      pool.area += scrap.area;
      if (scrap.area > pool.largest.area)
        pool.largest = scrap;
    });

    // The centroid of a pool may fall into a hole or a gap.
    std::vector<AreaSample> samples;
    for (const auto &[square, pool] : pools)
      {
        const Vec3 centroid = pool.moment / pool.area;
        samples.push_back({island.contains(centroid) ? centroid : pool.largest.point, pool.area});
      }

    double way = 0; // along the rim, since the last corner that was taken
    for (const auto &[from, to] : island.edges())
      if (way += norm(to - from); way >= spacing)
        {
          samples.push_back({to, 0});
          way = 0;
        }
    return samples;
  }

  Vec3
  nearest_in(const Outline &island, const Vec3 &point)
  {
    if (island.contains(point))
      return point;
    const auto &[from, to] = island.edges()[island.nearest_edge(point).item];
    return nearest_on_segment(point, from, to);
  }
} // namespace saiga
