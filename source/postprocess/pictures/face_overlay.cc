#include "face_overlay.h"

#include <saiga/base/box_tree.h>
#include <saiga/base/threads.h>

#include "geometry/polylines.h"
#include "vertex_set.h"

namespace saiga
{
  namespace
  {
    constexpr double tolerance = VertexSet::tolerance;

    bool
    is_sliver(const Loop &polygon)
    {
      return polygon.size() < 3 ||
             norm(area_vector(polygon)) <= tolerance / 2 * box_of(polygon).diameter();
    }

    /// The part of a polygon on that side of a plane to which its unit @p normal points.
    Loop
    in_front_of(const Loop &polygon, const Vec3 &origin, const Vec3 &normal)
    {
      const auto height = [&](const Vec3 &point) {
        const double distance = dot(point - origin, normal);
        return std::abs(distance) > tolerance ? distance : 0;
      };
      Loop kept;
      kept.reserve(polygon.size() + 1);
      for (std::size_t i = 0; i < polygon.size(); ++i)
        {
          const Vec3  &from = polygon[i], &to = polygon[(i + 1) % polygon.size()];
          const double a = height(from), b = height(to);
          if (a >= 0)
            kept.push_back(from);
          if (a * b < 0)
            kept.push_back(between(from, to, a / (a - b)));
        }
      return kept;
    }

    /// Calls `visit(origin, unit normal)` for each edge. The normal points into the polygon.
    template <typename Visit>
    void
    for_each_edge(const Loop &polygon, const Visit &visit)
    {
      const Vec3 area = area_vector(polygon);
      for (std::size_t i = 0; i < polygon.size(); ++i)
        if (const Vec3 edge = polygon[(i + 1) % polygon.size()] - polygon[i];
            norm(edge) > tolerance)
          {
            const Vec3 inward = cross(area, edge);
            visit(polygon[i], inward / norm(inward));
          }
    }

    /// What two polygons of one plane have in common, or an empty loop. It runs as the first does.
    Loop
    intersection(Loop first, const Loop &second)
    {
      for_each_edge(second, [&](const Vec3 &origin, const Vec3 &inward) {
        if (std::any_of(first.begin(), first.end(), [&](const Vec3 &point) {
              return dot(point - origin, inward) < -tolerance;
            }))
          first = in_front_of(first, origin, inward);
      });
      return is_sliver(first) ? Loop() : first;
    }

    /// What @p holes leave of a @p polygon in their plane, in convex pieces that run its way.
    std::vector<Loop>
    difference(const Loop &polygon, const std::vector<Loop> &holes)
    {
      std::vector<Loop> pieces{polygon};
      for (const Loop &hole : holes)
        {
          std::vector<Loop> left;
          for (Loop &piece : pieces)
            if (intersection(piece, hole).empty())
              left.push_back(std::move(piece));
            else
              for_each_edge(hole, [&](const Vec3 &origin, const Vec3 &inward) {
                if (Loop outside = in_front_of(piece, origin, -1 * inward); !is_sliver(outside))
                  {
                    left.push_back(std::move(outside));
                    piece = in_front_of(piece, origin, inward);
                  }
              });
          pieces = std::move(left);
        }
      return pieces;
    }

    /// Which side of a box a face would be, if its normal points inward. -1 for a slanted wall.
    int
    side_of(const Loop &face)
    {
      const Vec3 normal = area_vector(face), size = box_of(face).size();
      int        axis = 0;
      for (const int d : {1, 2})
        axis = std::abs(normal[d]) > std::abs(normal[axis]) ? d : axis;
      return size[axis] > tolerance ? -1 : 2 * axis + int(normal[axis] < 0);
    }
  } // namespace

  std::vector<std::vector<Loop>>
  overlay(const std::vector<Loop> &faces)
  {
    // A thread takes so many faces at a time. Each costs about a microsecond.
    constexpr std::size_t grain = 256;

    std::vector<int> sides(faces.size());
    std::vector<Box> boxes(faces.size());
    parallel_for(faces.size(), grain, [&](const std::size_t f) {
      sides[f] = side_of(faces[f]);
      boxes[f] = box_of(faces[f]);
    });
    const BoxTree tree(boxes);

    std::vector<std::vector<Loop>> parts(faces.size());
    parallel_for(faces.size(), grain, [&](const std::size_t f) {
      if (sides[f] < 0)
        return;
      const Loop &face = faces[f];
      Box         core = boxes[f]; // without the neighbours that only touch it
      for (const int d : tangents(sides[f]))
        if (core.size()[d] > 4 * tolerance)
          {
            core.lower[d] += 2 * tolerance;
            core.upper[d] -= 2 * tolerance;
          }
      std::vector<int> behind;
      tree.for_each_near(core, tolerance, [&](const int other) {
        if (sides[other] == (sides[f] ^ 1))
          behind.push_back(other);
      });
      std::sort(behind.begin(), behind.end());

      double bare_area = norm(area_vector(face));
      for (const int other : behind)
        {
          // Both sides clip in the same order, so that they round alike.
          const bool is_first = sides[f] % 2 == 0;
          Loop       shared =
            is_first ? intersection(face, faces[other]) : intersection(faces[other], face);
          if (!is_first)
            std::reverse(shared.begin(), shared.end());
          bare_area -= norm(area_vector(shared));
          if (!shared.empty())
            parts[f].push_back(std::move(shared));
        }
      if (!parts[f].empty() && bare_area > tolerance * tolerance)
        for (Loop &bare : difference(face, parts[f]))
          parts[f].push_back(std::move(bare));
    });
    return parts;
  }
} // namespace saiga
