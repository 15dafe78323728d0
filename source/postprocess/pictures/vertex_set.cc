#include "vertex_set.h"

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

    /// A cube is small enough to hold few points, and so large that few are within the tolerance of
    /// its sides. The shift keeps those sides away from round numbers, where most points are.
    Triple
    cube_of(const Vec3 &place)
    {
      constexpr double cubes_per_patch = 1 << 15, shift = 1.37;
      const Vec3       at = cubes_per_patch * place + Vec3{shift, shift, shift};
      return {int(std::int64_t(at.x)), int(at.y), int(at.z)};
    }
  } // namespace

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

  int
  VertexSet::add(const Vec3 &place)
  {
    const Vec3   slack{tolerance, tolerance, tolerance};
    const Triple first = cube_of(place - slack), last = cube_of(place + slack);
    int          known = -1;
    for_each_index(first, {last[0] + 1, last[1] + 1, last[2] + 1}, [&](const Triple &cube) {
      for (auto [entry, past] = entries.equal_range(cube); entry != past && known < 0; ++entry)
        if (are_same(entry->second.first, place))
          known = entry->second.second;
    });
    if (known >= 0)
      return known;

    for (const Vec3 &image : places_of(place))
      entries.emplace(cube_of(image), std::pair(image, n_points));
    return n_points++;
  }
} // namespace saiga
