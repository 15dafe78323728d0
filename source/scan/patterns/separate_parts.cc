#include "separate_parts.h"

#include <boost/pending/disjoint_sets.hpp>

#include <map>
#include <tuple>

#include "geometry/bodies.h"

namespace saiga
{
  Sections
  sections_by_part(const Part &solid)
  {
    // In m. Parts whose least x agree to this stand in one row.
    constexpr double same_x = 1e-5;
    // As a share of the solid's size. The corners of a section lie on its walls, to far less.
    constexpr double on_wall = 1e-5;

    // The body of each loop of each slab, or of each patch, and the box around each body.
    std::vector<std::vector<int>> of_loops;
    std::vector<int>              of_patches;
    std::map<int, Box>            boxes;
    if (const Stack *const stack = solid.stack())
      {
        of_loops = bodies_of_loops(*stack);
        for (std::size_t s = 0; s < of_loops.size(); ++s)
          for (std::size_t l = 0; l < of_loops[s].size(); ++l)
            for (const Vec3 &corner : stack->slabs()[s].outline->loops()[l])
              boxes[of_loops[s][l]].add(corner);
      }
    else
      {
        const Topology                     &topology = solid.topology();
        boost::disjoint_sets_with_storage<> sets(topology.n_patches());
        for (int patch = 0; patch < topology.n_patches(); ++patch)
          for (const Topology::Neighbor &other : topology.neighbors[patch])
            if (other.patch >= 0)
              sets.union_set(patch, other.patch);
        for (int patch = 0; patch < topology.n_patches(); ++patch)
          {
            Box &box = boxes[of_patches.emplace_back(int(sets.find_set(patch)))];
            for (const ControlPoint &point : solid.shape(patch).control_points())
              box.add(point.position);
          }
      }

    return [&solid, of_loops = std::move(of_loops), of_patches, boxes](const double z) {
      const Part built = solid.up_to(z);
      if (boxes.size() == 1)
        return std::vector{built.rim()};

      const std::vector<Loop> &loops     = built.rim().loops();
      const double             tolerance = on_wall * solid.bounding_box().diameter();
      std::map<std::tuple<double, double, int>, std::vector<Loop>> in_order;
      for (std::size_t l = 0; l < loops.size(); ++l)
        {
          const int   body  = built.stack() != nullptr ?
                                of_loops[built.stack()->slabs().size() - 1][l] :
                                of_patches[solid.locate(loops[l][0], tolerance).value().patch];
          const Vec3 &least = boxes.at(body).lower;
          in_order[{std::round(least.x / same_x), least.y, body}].push_back(loops[l]);
        }

      std::vector<Outline> outlines;
      outlines.reserve(in_order.size());
      for (auto &entry : in_order)
        outlines.emplace_back(std::move(entry.second));
      return outlines;
    };
  }
} // namespace saiga
