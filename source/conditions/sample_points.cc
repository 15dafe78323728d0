#include "sample_points.h"

#include <saiga/geometry/stack.h>

namespace saiga
{
  namespace
  {
    /// Each is evaluated some thousand times, which takes a few tenths of a second in all.
    constexpr int n_points = 256;

    /// A lattice may fill a hundredth of its box.
    constexpr int most_tries = 100 * n_points;

    /// An additive sequence in the unit cube, whose points keep apart and share no coordinate. Its
    /// steps are the powers of the root of x⁴ = x + 1.
    Vec3
    spread(const int i)
    {
      Vec3 point;
      for (int d = 0; d < 3; ++d)
        point[d] = std::fmod(0.5 + i * std::pow(1.2207440846057596, -1 - d), 1.);
      return point;
    }

    /// Those points of a @p box that lie in a sliced part.
    std::vector<Vec3>
    points_within(const Part &part, const Box &box)
    {
      std::vector<Vec3> points;
      for (int i = 0; i < most_tries && int(points.size()) < n_points; ++i)
        if (const Vec3 point = box.at(spread(i)); part.locate(point, part.stack()->slack()))
          points.push_back(point);
      return points;
    }

    std::vector<Vec3>
    points_on_slices(const Part &part, const BoundaryId id)
    {
      const std::vector<Slab> &slabs = part.stack()->slabs();
      std::vector<Vec3>        points;
      if (id != boundary_ids::walls)
        {
          Box face     = part.bounding_box();
          face.lower.z = face.upper.z = id == boundary_ids::top ? part.top() : part.bottom();
          points                      = points_within(part, face);
          const Slab &slab            = id == boundary_ids::top ? slabs.back() : slabs.front();
          for (const Outline::Edge &edge : slab.outline->edges())
            if (points.empty()) // the face is tiny
              points.push_back({edge.from.x, edge.from.y, face.lower.z});
          return points;
        }
      for (int i = 0; i < n_points; ++i)
        {
          const Vec3   unit = spread(i);
          const double z    = part.bottom() + unit.z * (part.top() - part.bottom());
          const auto   slab = std::partition_point(
            slabs.begin(), slabs.end() - 1, [&](const Slab &one) { return one.top < z; });
          if (const auto &edges = slab->outline->edges(); !edges.empty())
            {
              const Outline::Edge &edge  = edges[std::size_t(unit.x * double(edges.size()))];
              const Vec3           point = between(edge.from, edge.to, unit.y);
              points.push_back({point.x, point.y, z});
            }
        }
      return points;
    }
  } // namespace

  std::vector<Vec3>
  points_on(const Part &part, const BoundaryId id)
  {
    if (part.stack() != nullptr)
      return points_on_slices(part, id);
    const SideKind                   kind = id == boundary_ids::walls  ? SideKind::wall :
                                            id == boundary_ids::bottom ? SideKind::bottom :
                                                                         SideKind::top;
    std::vector<std::pair<int, int>> sides;
    for (int patch = 0; patch < part.topology().n_patches(); ++patch)
      for (int side = 0; side < 6; ++side)
        if (part.side_kind(patch, side) == kind)
          sides.emplace_back(patch, side);
    std::vector<Vec3> points;
    for (int i = 0; i < n_points && !sides.empty(); ++i)
      {
        const Vec3 unit           = spread(i);
        const auto &[patch, side] = sides[std::size_t(unit.z * double(sides.size()))];
        points.push_back(part.shape(patch).position(on_side(side, unit.x, unit.y)));
      }
    return points;
  }

  std::vector<Vec3>
  points_in(const Part &part)
  {
    std::vector<Vec3> points;
    if (part.stack() != nullptr)
      points = points_within(part, part.bounding_box());
    for (int i = 0; i < n_points && part.stack() == nullptr; ++i)
      points.push_back(part.shape(i % part.topology().n_patches()).position(spread(i)));
    for (BoundaryId id = 0; id < boundary_ids::count; ++id)
      {
        const std::vector<Vec3> outer = points_on(part, id);
        std::copy_n(outer.begin(),
                    std::min<std::size_t>(outer.size(), n_points / 4),
                    std::back_inserter(points));
      }
    return points;
  }
} // namespace saiga
