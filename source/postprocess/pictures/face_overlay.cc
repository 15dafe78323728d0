#include "face_overlay.h"

#include <saiga/base/box_tree.h>
#include <saiga/base/threads.h>
#include <saiga/spline/topology.h>

#include "convex_polygons.h"

namespace saiga
{
  namespace
  {
    /// The faces that a thread takes at a time. Each costs about a microsecond.
    constexpr std::size_t grain = 256;

    /// Which side of a box a face would be, if its normal points inward. -1 for a slanted wall.
    int
    side_of(const Loop &face, const double tolerance)
    {
      const Vec3 normal = convex::area_vector(face), size = box_of(face).size();
      int        axis = 0;
      for (const int d : {1, 2})
        axis = std::abs(normal[d]) > std::abs(normal[axis]) ? d : axis;
      return size[axis] > tolerance ? -1 : 2 * axis + int(normal[axis] < 0);
    }
  } // namespace

  std::vector<std::vector<Loop>>
  overlay(const std::vector<Loop> &faces, const double tolerance)
  {
    std::vector<int> sides(faces.size());
    parallel_for(
      faces.size(), grain, [&](const std::size_t f) { sides[f] = side_of(faces[f], tolerance); });
    std::array<std::vector<int>, 6> members;
    std::array<BoxTree, 6>          trees;
    parallel_for(6, 1, [&](const std::size_t side) {
      std::vector<Box> boxes;
      for (std::size_t f = 0; f < faces.size(); ++f)
        if (sides[f] == int(side))
          {
            members[side].push_back(int(f));
            boxes.push_back(box_of(faces[f]));
          }
      trees[side] = BoxTree(boxes);
    });

    std::vector<std::vector<Loop>> parts(faces.size());
    parallel_for(faces.size(), grain, [&](const std::size_t f) {
      if (sides[f] < 0)
        return;
      const Loop &face = faces[f];
      Box         core = box_of(face); // without the neighbours that only touch it
      for (const int d : tangents(sides[f]))
        if (core.size()[d] > 4 * tolerance)
          {
            core.lower[d] += 2 * tolerance;
            core.upper[d] -= 2 * tolerance;
          }
      std::vector<int> behind;
      trees[sides[f] ^ 1].for_each_near(
        core, tolerance, [&](const int item) { behind.push_back(members[sides[f] ^ 1][item]); });
      std::sort(behind.begin(), behind.end());

      double bare_area = norm(convex::area_vector(face));
      for (const int other : behind)
        {
          // Both sides clip in the same order, so that they round alike.
          const bool is_first = sides[f] % 2 == 0;
          Loop       shared   = convex::intersection(
            is_first ? face : faces[other], is_first ? faces[other] : face, tolerance);
          if (!is_first)
            std::reverse(shared.begin(), shared.end());
          bare_area -= norm(convex::area_vector(shared));
          if (!shared.empty())
            parts[f].push_back(std::move(shared));
        }
      if (!parts[f].empty() && bare_area > tolerance * tolerance)
        for (Loop &bare : convex::difference(face, parts[f], tolerance))
          parts[f].push_back(std::move(bare));
    });
    return parts;
  }
} // namespace saiga
