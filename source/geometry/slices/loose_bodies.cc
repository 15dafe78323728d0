#include "loose_bodies.h"

#include <boost/pending/disjoint_sets.hpp>

#include "geometry/clipping.h"
#include "raw_layer.h"

namespace saiga
{
  namespace
  {
    /// A connected region of a slab.
    struct Island
    {
      /// The outer one comes first.
      std::vector<Loop> loops;
      Box               plan;
      Vec3              inner_point;
    };

    bool
    encloses(const std::vector<Loop> &loops, const Vec3 &point)
    {
      bool inside = false;
      for (const Loop &loop : loops)
        for (std::size_t i = 0, before = loop.size() - 1; i < loop.size(); before = i++)
          inside = inside != crosses_ray(loop[before], loop[i], point);
      return inside;
    }

    /// A point in the material, just beside the first edge.
    Vec3
    beside(const Loop &loop)
    {
      // As a share of the edge's length. It is clear of rounding, and less than any wall is thick.
      constexpr double offset = 1e-7;

      const Vec3 along = loop[1] - loop[0], middle = between(loop[0], loop[1], 0.5);
      return Vec3{middle.x, middle.y} + offset * Vec3{-along.y, along.x};
    }

    BoxTree
    tree_of(const std::vector<Island> &islands)
    {
      std::vector<Box> boxes;
      boxes.reserve(islands.size());
      for (const Island &island : islands)
        boxes.push_back(island.plan);
      return BoxTree(boxes);
    }

    std::vector<Island>
    islands_of(const Outline &outline)
    {
      std::vector<Island> islands;
      for (const Loop &loop : outline.loops())
        if (signed_area(loop) > 0)
          {
            Box plan     = box_of(loop);
            plan.lower.z = plan.upper.z = 0;
            islands.push_back({{loop}, plan, beside(loop)});
          }
      const BoxTree tree = tree_of(islands);
      for (const Loop &hole : outline.loops())
        if (signed_area(hole) <= 0)
          {
            // A hole belongs to the smallest island around it.
            const Vec3       point = beside(hole);
            std::vector<int> near;
            tree.for_each_near({point, point}, 0, [&](const int i) { near.push_back(i); });
            std::sort(near.begin(), near.end(), [&](const int a, const int b) {
              return islands[a].plan.diameter() < islands[b].plan.diameter();
            });
            for (const int i : near)
              if (i == near.back() || encloses(islands[i].loops, point))
                {
                  islands[i].loops.push_back(hole);
                  break;
                }
          }
      return islands;
    }
  } // namespace

  std::vector<Vec3>
  loose_bodies(const Stack &stack)
  {
    const ClipperGrid grid(stack.bounding_box());
    const auto        overlap = [&](const Island &a, const Island &b) {
      return encloses(b.loops, a.inner_point) || encloses(a.loops, b.inner_point) ||
             !clip(grid.paths(a.loops), grid.paths(b.loops), ClipperLib::ctIntersection).empty();
    };

    // The islands are numbered from 1, slab after slab, and 0 is the platform.
    std::size_t most = 1;
    for (const Slab &slab : stack.slabs())
      most += slab.outline->loops().size();
    boost::disjoint_sets_with_storage<> bodies(most);
    std::vector<Vec3>                   corners(1);
    std::vector<Island>                 below;
    for (const Slab &slab : stack.slabs())
      {
        const BoxTree       tree        = tree_of(below);
        const std::size_t   first_below = corners.size() - below.size();
        std::vector<Island> islands     = islands_of(*slab.outline);
        for (const Island &island : islands)
          {
            const std::size_t number = corners.size();
            corners.push_back({island.loops[0][0].x, island.loops[0][0].y, slab.bottom});
            if (&slab == stack.slabs().data())
              bodies.union_set(number, std::size_t(0));
            tree.for_each_near(island.plan, 0, [&](const int i) {
              if (bodies.find_set(number) != bodies.find_set(first_below + i) &&
                  overlap(island, below[i]))
                bodies.union_set(number, first_below + i);
            });
          }
        below = std::move(islands);
      }

    std::vector<Vec3> loose;
    for (std::size_t number = 1; number < corners.size(); ++number)
      if (bodies.find_set(number) != bodies.find_set(std::size_t(0)))
        {
          loose.push_back(corners[number]);
          bodies.union_set(number, std::size_t(0)); // so that the body is listed once
        }
    return loose;
  }
} // namespace saiga
