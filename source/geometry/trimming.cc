#include <saiga/geometry/trimming.h>

#include <boost/pending/disjoint_sets.hpp>

#include <map>
#include <utility>

#include "clipping.h"

namespace saiga
{
  namespace
  {
    using ClipperLib::IntPoint, ClipperLib::Paths;

    /// Cuts outlines to a box. On Clipper's grid the outlines get even coordinates and the box odd
    /// ones, so no wall lies in a side of the box, and none is lost in a sliver.
    struct Cutter
    {
      /// In steps of the grid. Rounding to even and to odd coordinates moves an outline and the box
      /// by less than this against each other.
      static constexpr double most_shift = 4;

      const ClipperGrid grid;
      const Box         box;
      const IntPoint    low = odd(box.lower), high = odd(box.upper);
      const Vec3        shift = most_shift * grid.spacing * Vec3{1, 1};
      const Box         wide{box.lower - shift, box.upper + shift};

      Paths
      rectangle() const
      {
        return {{low, {high.X, low.Y}, high, {low.X, high.Y}}};
      }

      bool
      is_covered_by(const Outline &outline) const
      {
        return !outline.may_cross(wide) && outline.contains(box.center());
      }

      /// Each connected region, as its outer loop and its holes.
      std::vector<Paths>
      regions(const Outline &outline) const
      {
        std::vector<Paths> found;
        if (!outline.may_cross(wide))
          return outline.contains(box.center()) ? std::vector<Paths>(1, rectangle()) : found;
        ClipperLib::Clipper clipper;
        clipper.AddPaths(nearby(outline), ClipperLib::ptSubject, true);
        clipper.AddPaths(rectangle(), ClipperLib::ptClip, true);
        ClipperLib::PolyTree tree;
        clipper.Execute(ClipperLib::ctIntersection, tree, ClipperLib::pftNonZero);
        for (const ClipperLib::PolyNode *node = tree.GetFirst(); node != nullptr;
             node                             = node->GetNext())
          if (!node->IsHole())
            {
                                          found.push_back({node->Contour});
                                          for (const ClipperLib::PolyNode *hole : node->Childs)
                found.back().push_back(hole->Contour);
            }
        return found;
      }

      /// The part of a region that an outline leaves bare.
      std::vector<Loop>
      bare(const Paths &region, const Outline &outline) const
      {
        return is_covered_by(outline) ?
                 std::vector<Loop>() :
                 grid.loops(clip(region, nearby(outline), ClipperLib::ctDifference), 0);
      }

      void
      add_walls(const Paths &region, const Prism &prism, std::vector<Outline::Edge> &walls) const
      {
        for (const ClipperLib::Path &path : region)
          for (std::size_t i = 0; i < path.size(); ++i)
            if (const IntPoint &a = path[i], &b = path[(i + 1) % path.size()];
                !(a.X == b.X && (a.X == low.X || a.X == high.X)) &&
                !(a.Y == b.Y && (a.Y == low.Y || a.Y == high.Y)))
              walls.push_back({grid.point(a, prism.bottom), grid.point(b, prism.top)});
      }

    private:
      IntPoint
      odd(const Vec3 &point) const
      {
        // In steps of the grid. This offset is no round number, which keeps a side that lies at one
        // from being rounded both ways.
        constexpr double offset = 0.318;

        const IntPoint p = grid.integers(point + offset * grid.spacing * Vec3{1, 1});
        return {p.X | 1, p.Y | 1};
      }

      /// The outline without the corners that lie beyond one side of the box with both neighbours.
      Paths
      nearby(const Outline &outline) const
      {
        const auto beyond = [&](const Vec3 &p) {
          return (p.x < wide.lower.x ? 1 : 0) | (p.x > wide.upper.x ? 2 : 0) |
                 (p.y < wide.lower.y ? 4 : 0) | (p.y > wide.upper.y ? 8 : 0);
        };
        std::vector<Loop> loops;
        for (const Loop &loop : outline.loops())
          {
            Loop &kept = loops.emplace_back();
            int   last = 0, last_but_one = 0;
            for (const Vec3 &corner : loop)
              if (const int sides = beyond(corner); (sides & last & last_but_one) != 0)
                std::tie(kept.back(), last) = std::pair(corner, sides);
              else
                {
                  kept.push_back(corner);
                  last_but_one = std::exchange(last, sides);
                }
          }
        Paths paths = grid.paths(loops);
        for (ClipperLib::Path &path : paths)
          for (IntPoint &point : path)
            point = {point.X & ~1LL, point.Y & ~1LL};
        return paths;
      }
    };

    /// Joins the chunks that stand on each other. Those of one slab are consecutive.
    std::vector<Chunk>
    join_layers(const Stack &stack, std::vector<Chunk> pieces)
    {
      boost::disjoint_sets_with_storage<> sets(pieces.size());
      for (std::size_t upper = 0; upper < pieces.size(); ++upper)
        for (std::size_t lower = upper;
             lower-- > 0 && pieces[lower].prisms[0].top >= pieces[upper].prisms[0].bottom;)
          if (pieces[lower].prisms[0].top == pieces[upper].prisms[0].bottom &&
              sets.find_set(lower) != sets.find_set(upper) &&
              are_joined(stack, pieces[lower], pieces[upper]))
            sets.union_set(lower, upper);

      std::vector<Chunk>                 chunks;
      std::map<std::size_t, std::size_t> numbers;
      const auto                         append = [](auto &to, auto &from) {
        std::move(from.begin(), from.end(), std::back_inserter(to));
      };
      for (std::size_t p = 0; p < pieces.size(); ++p)
        {
          const auto [number, is_new] = numbers.emplace(sets.find_set(p), chunks.size());
          Chunk &chunk                = is_new ? chunks.emplace_back() : chunks[number->second];
          append(chunk.prisms, pieces[p].prisms);
          append(chunk.walls, pieces[p].walls);
          append(chunk.ledges, pieces[p].ledges);
          append(chunk.undersides, pieces[p].undersides);
        }
      return chunks;
    }

    /// Whether two edges along an axis lie on each other, with the solids on opposite sides.
    bool
    face_each_other(const Loop &first, const Loop &second, const double tolerance)
    {
      for (std::size_t i = 0; i < first.size(); ++i)
        for (const int axis : {0, 1})
          if (const Vec3 &a = first[i], &b = first[(i + 1) % first.size()]; a[axis] == b[axis])
            for (std::size_t j = 0; j < second.size(); ++j)
              if (const Vec3 &c = second[j], &d = second[(j + 1) % second.size()];
                  c[axis] == d[axis] && std::abs(c[axis] - a[axis]) <= tolerance)
                {
                  const int    along = 1 - axis;
                  const double sign  = b[along] > a[along] ? 1 : -1;
                  if (std::min(sign * b[along], sign * c[along]) >
                      std::max(sign * a[along], sign * d[along]))
                    return true;
                }
      return false;
    }
  } // namespace

  std::vector<Chunk>
  chunks_in(const Stack &stack, const Box &box)
  {
    const Cutter             cutter{ClipperGrid(stack.bounding_box()), box};
    const std::vector<Slab> &slabs = stack.slabs();
    const auto [lowest, above] =
      stack.slabs_between(box.lower.z - 2 * stack.slack(), box.upper.z + 2 * stack.slack());
    if (std::all_of(slabs.data() + lowest, slabs.data() + above, [&](const Slab &slab) {
          return cutter.is_covered_by(*slab.outline);
        }))
      return {{true, {{box.lower.z, box.upper.z, cutter.grid.loops(cutter.rectangle(), 0)}}}};

    // Slabs that differ only outside the box make one prism, from `s` to `last`.
    const auto [first, past] =
      stack.slabs_between(box.lower.z + stack.slack(), box.upper.z - stack.slack());
    std::vector<std::vector<Paths>> regions;
    for (std::size_t s = first; s < past; ++s)
      regions.push_back(cutter.regions(*slabs[s].outline));

    std::vector<Chunk> pieces;
    for (std::size_t s = first, last = s; s < past; s = ++last)
      {
        while (last + 1 < past && regions[last + 1 - first] == regions[s - first])
          ++last;
        const bool has_floor = slabs[s].bottom >= box.lower.z - stack.slack(),
                   has_roof  = slabs[last].top <= box.upper.z + stack.slack();
        const double bottom  = slabs[s].bottom > box.lower.z + stack.slack() ? slabs[s].bottom :
                                                                               box.lower.z,
                     top     = slabs[last].top < box.upper.z - stack.slack() ? slabs[last].top :
                                                                               box.upper.z;
        for (const Paths &region : regions[s - first])
          {
            Chunk &piece =
              pieces.emplace_back(Chunk{false, {{bottom, top, cutter.grid.loops(region, 0)}}});
            cutter.add_walls(region, piece.prisms[0], piece.walls);
            if (has_floor && s > 0)
              piece.undersides.push_back(
                {bottom, bottom, cutter.bare(region, *slabs[s - 1].outline)});
            if (has_roof && last + 1 < slabs.size())
              piece.ledges.push_back({top, top, cutter.bare(region, *slabs[last + 1].outline)});
          }
      }
    return join_layers(stack, std::move(pieces));
  }

  bool
  are_joined(const Stack &stack, const Chunk &a, const Chunk &b)
  {
    const ClipperGrid grid(stack.bounding_box());
    for (const Prism &p : a.prisms)
      for (const Prism &q : b.prisms)
        if (const double shared = std::min(p.top, q.top) - std::max(p.bottom, q.bottom);
            shared > stack.slack() / 2)
          {
            for (const Loop &loop : p.loops)
              if (face_each_other(loop, q.loops[0], grid.spacing / 2))
                return true;
          }
        else if (shared > -stack.slack() / 2 &&
                 !clip(grid.paths(p.loops), grid.paths(q.loops), ClipperLib::ctIntersection)
                    .empty())
          return true;
    return false;
  }

  std::vector<Prism>
  common_prisms(const Stack &stack, const Chunk &a, const Chunk &b)
  {
    const ClipperGrid  grid(stack.bounding_box());
    std::vector<Prism> common;
    for (const Prism &p : a.prisms)
      for (const Prism &q : b.prisms)
        if (const double bottom = std::max(p.bottom, q.bottom), top = std::min(p.top, q.top);
            top > bottom)
          common.push_back(
            {bottom,
             top,
             grid.loops(clip(grid.paths(p.loops), grid.paths(q.loops), ClipperLib::ctIntersection),
                        0)});
    return common;
  }
} // namespace saiga
