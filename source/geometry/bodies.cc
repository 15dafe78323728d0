#include "bodies.h"

#include <boost/pending/disjoint_sets.hpp>

#include <unordered_map>

#include "base/sorting.h"
#include "geometry/clipping.h"
#include "geometry/polylines.h"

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

    /// Also sets the island of each loop, in @p numbers.
    std::vector<Island>
    find_islands(const Outline &outline, std::vector<int> &numbers)
    {
      const std::vector<Loop> &loops = outline.loops();
      std::vector<Island>      islands;
      numbers.assign(loops.size(), 0);
      for (std::size_t l = 0; l < loops.size(); ++l)
        if (signed_area(loops[l]) > 0)
          {
            Box plan     = box_of(loops[l]);
            plan.lower.z = plan.upper.z = 0;
            numbers[l]                  = int(islands.size());
            islands.push_back({{loops[l]}, plan, beside(loops[l])});
          }
      const BoxTree tree = tree_of(islands, &Island::plan);
      for (std::size_t l = 0; l < loops.size(); ++l)
        if (signed_area(loops[l]) <= 0)
          {
            // A hole belongs to the smallest island around it.
            const Vec3       point = beside(loops[l]);
            std::vector<int> near;
            tree.for_each_near({point, point}, 0, [&](const int i) { near.push_back(i); });
            std::sort(near.begin(), near.end(), [&](const int a, const int b) {
              return islands[a].plan.diameter() < islands[b].plan.diameter();
            });
            for (const int i : near)
              if (i == near.back() || encloses(islands[i].loops, point))
                {
                  islands[numbers[l] = i].loops.push_back(loops[l]);
                  break;
                }
          }
      return islands;
    }
  } // namespace

  std::vector<Outline>
  islands_of(const Outline &outline)
  {
    std::vector<int>     numbers;
    std::vector<Outline> islands;
    for (Island &island : find_islands(outline, numbers))
      islands.emplace_back(std::move(island.loops));
    sort_by(islands, [](const Outline &island) {
      const Vec3 &corner = island.bounding_box().lower;
      return std::tuple(corner.x, corner.y, signed_area(island.loops()[0]));
    });
    return islands;
  }

  std::vector<std::vector<int>>
  bodies_of_loops(const Stack &stack)
  {
    const ClipperGrid grid(stack.bounding_box());
    const auto        overlap = [&](const Island &a, const Island &b) {
      return encloses(b.loops, a.inner_point) || encloses(a.loops, b.inner_point) ||
             !clip(grid.paths(a.loops), grid.paths(b.loops), ClipperLib::ctIntersection).empty();
    };

    // The islands are numbered slab after slab.
    std::size_t most = 1;
    for (const Slab &slab : stack.slabs())
      most += slab.outline->loops().size();
    boost::disjoint_sets_with_storage<> bodies(most);
    std::vector<std::vector<int>>       numbers;
    std::vector<Island>                 below;
    int                                 first = 0;
    for (const Slab &slab : stack.slabs())
      {
        const BoxTree       tree        = tree_of(below, &Island::plan);
        const int           first_below = std::exchange(first, first + int(below.size()));
        std::vector<Island> islands     = find_islands(*slab.outline, numbers.emplace_back());
        for (int i = 0; i < int(islands.size()); ++i)
          tree.for_each_near(islands[i].plan, 0, [&](const int j) {
            if (bodies.find_set(first + i) != bodies.find_set(first_below + j) &&
                overlap(islands[i], below[j]))
              bodies.union_set(first + i, first_below + j);
          });
        for (int &number : numbers.back())
          number += first;
        below = std::move(islands);
      }

    std::unordered_map<std::size_t, int> in_order;
    for (std::vector<int> &of_slab : numbers)
      for (int &number : of_slab)
        number = in_order.try_emplace(bodies.find_set(number), in_order.size()).first->second;
    return numbers;
  }

  std::vector<Vec3>
  loose_bodies(const Stack &stack)
  {
    const std::vector<std::vector<int>> bodies = bodies_of_loops(stack);
    std::vector<Vec3>                   loose;
    int                                 n_seen = 0;
    for (std::size_t s = 0; s < bodies.size(); ++s)
      for (std::size_t l = 0; l < bodies[s].size(); ++l)
        if (bodies[s][l] == n_seen)
          {
            ++n_seen;
            const Vec3 &corner = stack.slabs()[s].outline->loops()[l][0];
            if (s > 0)
              loose.push_back({corner.x, corner.y, stack.slabs()[s].bottom});
          }
    return loose;
  }
} // namespace saiga
