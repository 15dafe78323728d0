#include <saiga/base/box_tree.h>
#include <saiga/base/error.h>
#include <saiga/geometry/joining.h>

#include <optional>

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
      direction(const int t) const
      {
        return tangents(side)[t];
      }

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
          v[other_direction(t)] = reversed[t] ? 1 - u[direction(t)] : u[direction(t)];
        return v;
      }

      Joint
      mirrored() const
      {
        return {other_patch,
                other_side,
                patch,
                side,
                swapped,
                {reversed[swapped ? 1 : 0], reversed[swapped ? 0 : 1]}};
      }
    };

    bool
    covers(const std::vector<Patch> &patches, const Joint &joint, const double tolerance)
    {
      const NurbsVolume &ours   = patches[joint.patch].shape,
                        &theirs = patches[joint.other_patch].shape;
      const auto samples        = side_samples(ours, joint.side);
      return std::all_of(samples.begin(), samples.end(), [&](const Vec3 &u) {
        return norm(ours.position(u) - theirs.position(joint.across(u))) <= tolerance;
      });
    }

    std::optional<Joint>
    match(const std::vector<Patch> &patches, const int a, const int b, const double tolerance)
    {
      for (int turn = 0; turn < 8; ++turn)
        {
          const Joint joint{
            a / 6, a % 6, b / 6, b % 6, turn >= 4, {(turn & 1) != 0, (turn & 2) != 0}};
          if (covers(patches, joint, tolerance) && covers(patches, joint.mirrored(), tolerance))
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
            if (!joint)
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

    /// For direction d of patch p, at 3p + d: its line, and whether it runs against that line.
    struct LineNumbering
    {
      std::vector<int>  line;
      std::vector<bool> against;
      int               count = 0;
    };

    LineNumbering
    trace_lines(const std::vector<Patch> &patches, const std::vector<Joint> &joints)
    {
      std::vector<std::vector<std::pair<int, bool>>> links(3 * patches.size());
      for (const Joint &joint : joints)
        for (int t = 0; t < 2; ++t)
          links[3 * joint.patch + joint.direction(t)].emplace_back(
            3 * joint.other_patch + joint.other_direction(t), joint.reversed[t]);

      LineNumbering lines{std::vector<int>(links.size(), -1),
                          std::vector<bool>(links.size(), false)};
      for (std::size_t start = 0; start < links.size(); ++start)
        {
          if (lines.line[start] >= 0)
            continue;
          lines.line[start] = lines.count++;
          for (std::vector<std::size_t> pending{start}; !pending.empty();)
            {
              const std::size_t here = pending.back();
              pending.pop_back();
              for (const auto &[next, reversed] : links[here])
                if (lines.line[next] < 0)
                  {
                    lines.line[next]    = lines.line[here];
                    lines.against[next] = lines.against[here] != reversed;
                    pending.push_back(next);
                  }
                else if (lines.against[next] != (lines.against[here] != reversed))
                  refuse(
                    patches[next / 3].origin,
                    "the patches close a ring with a half twist, which no mesh of ours can follow. Untwist it.");
            }
        }
      return lines;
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
    const LineNumbering before = trace_lines(patches, find_joints(patches, size));
    for (std::size_t p = 0; p < patches.size(); ++p)
      {
        NurbsVolume &shape = patches[p].shape;
        for (int d = 0; d < 3; ++d)
          if (before.against[3 * p + d])
            shape = shape.reversed(d);
        if (signed_volume(shape) < 0)
          shape = shape.swapped(0, 1);
      }

    const std::vector<Joint> joints = find_joints(patches, size);
    const LineNumbering      lines  = trace_lines(patches, joints);
    Topology                 topology{
      std::vector<std::array<Topology::Neighbor, 6>>(patches.size()), {}, lines.count};
    for (std::size_t p = 0; p < patches.size(); ++p)
      topology.lines.push_back({lines.line[3 * p], lines.line[3 * p + 1], lines.line[3 * p + 2]});
    for (const Joint &joint : joints)
      topology.neighbors[joint.patch][joint.side] = {
        joint.other_patch, joint.other_side, joint.swapped};
    return topology;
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
    std::sort(all.begin(), all.end(), [](const Breakpoint &a, const Breakpoint &b) {
      return a.position < b.position;
    });
    for (const Breakpoint &point : all)
      if (merged.empty() || point.position > merged.back().position + joint_tolerance)
        merged.push_back(point);
      else
        merged.back().continuity = std::min(merged.back().continuity, point.continuity);
    merged.back().position = 1;
    return merged;
  }
} // namespace saiga
