#include "vertex_set.h"

#include <saiga/base/box.h>

namespace saiga
{
  namespace
  {
    bool
    are_same(const Vec3 &a, const Vec3 &b)
    {
      return std::max({std::abs(a.x - b.x), std::abs(a.y - b.y), std::abs(a.z - b.z)}) <=
             VertexSet::tolerance;
    }

    /// Places are hashed by the cube of a grid that holds them. A cube is small enough to hold few
    /// points, and so large that few are within the tolerance of its sides. The shift keeps those
    /// sides away from round numbers, where most points are.
    std::uint64_t
    cube_of(const double coordinate)
    {
      constexpr double cubes_per_patch = 1 << 15, shift = 1.37;
      return std::uint64_t(std::int64_t(coordinate * cubes_per_patch + shift));
    }
  } // namespace

  VertexSet::VertexSet(const Topology &joints, const std::size_t n_expected)
    : joints(joints)
  {
    std::size_t size = 1;
    while (size < 2 * n_expected)
      size *= 2;
    buckets.assign(size, -1);
    entries.reserve(n_expected);
  }

  bool
  VertexSet::is_on_interface(const Vec3 &place, const int side) const
  {
    const int patch = patch_of(place);
    return joints.neighbors[patch][side].patch >= 0 &&
           std::abs((place - origin_of(patch))[side / 2] - side % 2) <= tolerance;
  }

  Vec3
  VertexSet::across(const Vec3 &place, const int side) const
  {
    const Topology::Neighbor &neighbor = joints.neighbors[patch_of(place)][side];
    const Vec3                ours     = place - origin_of(patch_of(place));
    Vec3                      theirs;
    theirs[neighbor.side / 2] = neighbor.side % 2;
    for (int t = 0; t < 2; ++t)
      theirs[tangents(neighbor.side)[neighbor.swapped ? 1 - t : t]] = ours[tangents(side)[t]];
    return origin_of(neighbor.patch) + theirs;
  }

  std::vector<Vec3>
  VertexSet::places_of(const Vec3 &place) const
  {
    std::vector<Vec3> found{place};
    for (std::size_t next = 0; next < found.size(); ++next)
      for (int side = 0; side < 6; ++side)
        if (is_on_interface(found[next], side))
          if (const Vec3 image = across(found[next], side);
              std::none_of(found.begin(), found.end(), [&](const Vec3 &known) {
                return are_same(known, image);
              }))
            found.push_back(image);
    return found;
  }

  std::size_t
  VertexSet::bucket_of(const Vec3 &place) const
  {
    // Multiplying by 2⁶⁴ over the golden ratio spreads evenly spaced cubes over the high bits.
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
    std::uint64_t           hash   = 0;
    for (int d = 0; d < 3; ++d)
      {
        hash = (hash + cube_of(place[d])) * golden;
        hash ^= hash >> 32;
      }
    return hash & (buckets.size() - 1);
  }

  int
  VertexSet::add(const Vec3 &place)
  {
    const Vec3 slack{tolerance, tolerance, tolerance};
    const Box  around{place - slack, place + slack};
    int        straddled = 0;
    for (int d = 0; d < 3; ++d)
      straddled |= int(cube_of(around.lower[d]) != cube_of(around.upper[d])) << d;
    for (int corner = 0; corner <= straddled; ++corner)
      if ((corner & ~straddled) == 0)
        for (int e = buckets[bucket_of(around.at(unit_corner(corner)))]; e >= 0;
             e     = entries[e].next)
          if (are_same(entries[e].place, place))
            return entries[e].number;

    for (const Vec3 &image : places_of(place))
      {
        int &first = buckets[bucket_of(image)];
        entries.push_back({image, n_points, first});
        first = int(entries.size()) - 1;
      }
    return n_points++;
  }
} // namespace saiga
