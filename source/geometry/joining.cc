#include <saiga/base/box_tree.h>
#include <saiga/base/error.h>
#include <saiga/geometry/joining.h>

#include <boost/pending/disjoint_sets.hpp>

#include <map>
#include <optional>

#include "base/sorting.h"
#include "patch_checks.h"

namespace saiga
{
  namespace
  {
    /// Sides coincide if they are this near, relative to the part's size. Files often have only six
    /// digits.
    constexpr double joint_tolerance = 5e-6;

    /// Two sides that coincide, and how the tangents of the first turn into those of the second.
    struct Joint
    {
      int                 patch, side, other_patch, other_side;
      bool                swapped;
      std::array<bool, 2> reversed;

      int
      other_direction(const int t) const
      {
        return tangents(other_side)[swapped ? 1 - t : t];
      }

      Vec3
      across(const Vec3 &u) const
      {
        Vec3 v = on_side(other_side, 0, 0);
        for (int t = 0; t < 2; ++t)
          v[other_direction(t)] = reversed[t] ? 1 - u[tangents(side)[t]] : u[tangents(side)[t]];
        return v;
      }
    };

    /// The way in which all of the side @p a lies on the side @p b, if there is one. Side s of
    /// patch p has the number 6p + s.
    std::optional<Joint>
    match(const std::vector<Patch> &patches, const int a, const int b, const double tolerance)
    {
      const NurbsVolume      &ours = patches[a / 6].shape, &theirs = patches[b / 6].shape;
      const std::vector<Vec3> samples = side_samples(ours, a % 6);
      for (int turn = 0; turn < 8; ++turn)
        {
          const Joint joint{
            a / 6, a % 6, b / 6, b % 6, turn >= 4, {(turn & 1) != 0, (turn & 2) != 0}};
          if (std::all_of(samples.begin(), samples.end(), [&](const Vec3 &u) {
                return norm(ours.position(u) - theirs.position(joint.across(u))) <= tolerance;
              }))
            return joint;
        }
      return std::nullopt;
    }

    /// Each joint appears twice, once from either side.
    std::vector<Joint>
    find_joints(const std::vector<Patch> &patches, const double size)
    {
      // Normals are compared at these parameters of a side. They are no round numbers, since those
      // may be knots, where a normal can jump or vanish.
      constexpr double sample_s = 0.43, sample_t = 0.61;

      std::vector<Box> middles(6 * patches.size());
      for (int s = 0; s < int(middles.size()); ++s)
        middles[s].add(patches[s / 6].shape.position(on_side(s % 6, 0.5, 0.5)));
      const BoxTree tree(middles);

      std::vector<Joint> joints;
      for (int a = 0; a < int(middles.size()); ++a)
        if (!is_collapsed(patches[a / 6].shape, a % 6, size))
          tree.for_each_near(middles[a], joint_tolerance * size, [&](const int b) {
            const auto joint = a == b ? std::nullopt : match(patches, a, b, joint_tolerance * size);
            if (!joint || !match(patches, b, a, joint_tolerance * size))
              return;
            const Vec3 u       = on_side(a % 6, sample_s, sample_t);
            const auto outward = [&](const int s, const Vec3 &v) {
              const Jacobian j = patches[s / 6].shape.evaluate(v).jacobian;
              return signed_volume(patches[s / 6].shape) * area_normal(j, s % 6);
            };
            if (dot(outward(a, u), outward(b, joint->across(u))) > 0)
              refuse(patches[a / 6].origin,
                     "this patch overlaps {} near {} m. Remove the one that is there twice.",
                     patches[b / 6].origin,
                     to_string(middles[a].lower));
            joints.push_back(*joint);
          });
      return joints;
    }

    /// Joins the patches as they are. For direction d of patch p, it sets whether that runs @p
    /// against its line, at 3p + d.
    Topology
    topology_of(const std::vector<Patch> &patches, const double size, std::vector<bool> &against)
    {
      Topology topology;
      topology.neighbors.resize(patches.size());
      topology.lines.resize(patches.size());

      // Each direction has two elements, forward and backward. Those that run alike are united.
      boost::disjoint_sets_with_storage<> ways(6 * patches.size());
      for (const Joint &joint : find_joints(patches, size))
        {
          topology.neighbors[joint.patch][joint.side] = {
            joint.other_patch, joint.other_side, joint.swapped};
          for (int t = 0; t < 2; ++t)
            for (const int back : {0, 1})
              ways.union_set(6 * joint.patch + 2 * tangents(joint.side)[t] + back,
                             6 * joint.other_patch + 2 * joint.other_direction(t) +
                               (back ^ int(joint.reversed[t])));
        }

      // A line runs the way of its first direction.
      std::map<std::size_t, int> lines;
      against.clear();
      for (std::size_t d = 0; d < 3 * patches.size(); ++d)
        {
          const std::size_t forward = ways.find_set(2 * d), backward = ways.find_set(2 * d + 1);
          if (forward == backward)
            refuse(
              patches[d / 3].origin,
              "the patches close a ring with a half twist, which no mesh of ours can follow. Untwist it.");
          against.push_back(lines.count(backward) > 0);
          topology.lines[d / 3][d % 3] =
            lines.emplace(against[d] ? backward : forward, lines.size()).first->second;
        }
      topology.n_lines = int(lines.size());
      return topology;
    }
  } // namespace

  bool
  is_collapsed(const NurbsVolume &shape, const int side, const double size)
  {
    // A side that is narrower than this share of the part's size is a line or a point, but for
    // rounding.
    constexpr double least_width = 1e-7;

    const auto samples = side_samples(shape, side);
    return std::all_of(samples.begin(), samples.end(), [&](const Vec3 &u) {
      const Jacobian j = shape.evaluate(u).jacobian;
      return norm(area_normal(j, side)) <=
             least_width * size *
               (norm(j[tangents(side)[0]]) + norm(j[tangents(side)[1]]) + least_width * size);
    });
  }

  Topology
  join_patches(std::vector<Patch> &patches, const double size)
  {
    std::vector<bool> against;
    topology_of(patches, size, against);
    for (std::size_t p = 0; p < patches.size(); ++p)
      {
        NurbsVolume &shape = patches[p].shape;
        for (int d = 0; d < 3; ++d)
          if (against[3 * p + d])
            shape = shape.reversed(d);
        if (signed_volume(shape) < 0)
          shape = shape.swapped(0, 1);
      }

    return topology_of(patches, size, against);
  }

  std::vector<Breakpoint>
  shared_breakpoints(const std::vector<Patch> &patches, const Topology &topology, const int line)
  {
    std::vector<Breakpoint> all, merged;
    for (int p = 0; p < topology.n_patches(); ++p)
      for (int d = 0; d < 3; ++d)
        if (topology.lines[p][d] == line)
          for (const Breakpoint &point : patches[p].shape.knots(d).breakpoints())
            all.push_back(point);
    std::sort(all.begin(), all.end(), less_by(&Breakpoint::position));
    for (const Breakpoint &point : all)
      if (merged.empty() || point.position > merged.back().position + joint_tolerance)
        merged.push_back(point);
      else
        merged.back().continuity = std::min(merged.back().continuity, point.continuity);
    merged.back().position = 1;
    return merged;
  }
} // namespace saiga
