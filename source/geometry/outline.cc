#include <saiga/geometry/outline.h>

#include "geometry/clipping.h"
#include "polylines.h"

namespace saiga
{
  double
  signed_area(const Loop &loop)
  {
    return area_vector(loop).z;
  }

  Outline::Outline(std::vector<Loop> loops)
    : polygons(std::move(loops))
  {
    for (const Loop &loop : polygons)
      for (std::size_t i = 0; i < loop.size(); ++i)
        segments.push_back({loop[i], loop[(i + 1) % loop.size()]});
    box  = box_of(polygons);
    tree = tree_of(segments, [](const Edge &edge) { return box_of(edge); });
  }

  double
  Outline::area() const
  {
    double sum = 0;
    for (const Loop &loop : polygons)
      sum += signed_area(loop);
    return sum;
  }

  bool
  Outline::contains(const Vec3 &point) const
  {
    bool inside = false;
    for_each_edge_near({point, {std::max(point.x, box.upper.x), point.y}}, [&](const Edge &edge) {
      inside = inside != crosses_ray(edge.from, edge.to, point);
    });
    return inside;
  }

  BoxTree::Hit
  Outline::nearest_edge(const Vec3 &point, const double limit) const
  {
    const Vec3 level{point.x, point.y, box.lower.z};
    return tree.nearest(
      {level, level},
      [&](const int edge) {
        return norm(level - nearest_on_segment(level, segments[edge].from, segments[edge].to));
      },
      limit);
  }

  bool
  Outline::may_cross(const Box &other) const
  {
    bool       crosses = false;
    const Vec3 center = other.center(), size = other.size();
    for_each_edge_near(other, [&](const Edge &edge) {
      const Vec3 along = edge.to - edge.from;
      crosses          = crosses || 2 * std::abs(cross(along, center - edge.from).z) <=
                             std::abs(along.x) * size.y + std::abs(along.y) * size.x;
    });
    return crosses;
  }

  std::vector<Vec3>
  Outline::wall_near(const Vec3 &point) const
  {
    // A turn by more than this, 20 degrees, is a corner. The chords of a curved wall turn by far
    // less.
    constexpr double corner_angle = pi / 9;

    if (segments.empty())
      return {};
    std::size_t edge = nearest_edge(point).item;
    auto        loop = polygons.begin();
    for (; edge >= loop->size(); ++loop)
      edge -= loop->size();
    const std::size_t n  = loop->size();
    const auto        at = [&](const std::size_t i) {
      return (*loop)[i % n];
    };
    const auto is_corner = [&](const std::size_t i) {
      const Vec3 before = at(i) - at(i + n - 1), after = at(i + 1) - at(i);
      return dot(before, after) < std::cos(corner_angle) * norm(before) * norm(after);
    };
    std::size_t first = edge + n;
    while (first > edge && !is_corner(first))
      --first;
    std::vector<Vec3> wall{at(first), at(first + 1)};
    for (std::size_t i = first + 1; i < first + n && !is_corner(i); ++i)
      wall.push_back(at(i + 1));
    return wall;
  }

  Outline
  Outline::inset(const double distance) const
  {
    // The chords of a rounded corner stay within this share of the distance from their arc. The
    // mitre limit is Clipper's default, and round joints do not use it.
    constexpr double mitre_limit = 2, arc_tolerance = 2e-4;

    if (distance == 0)
      return *this;
    if (distance > box.diameter() || polygons.empty())
      return {};
    const ClipperGrid         grid(box);
    ClipperLib::ClipperOffset offset(mitre_limit,
                                     arc_tolerance * std::abs(distance) / grid.spacing);
    offset.AddPaths(grid.paths(polygons), ClipperLib::jtRound, ClipperLib::etClosedPolygon);
    ClipperLib::Paths result;
    offset.Execute(result, -distance / grid.spacing);
    ClipperLib::CleanPolygons(result);
    return Outline(grid.loops(result, box.lower.z));
  }

  std::vector<Outline::Edge>
  Outline::chords(const Vec3 &origin, const Vec3 &direction) const
  {
    std::vector<double> crossings;
    for (const auto &[from, to] : segments)
      if (const double a = cross(direction, from - origin).z, b = cross(direction, to - origin).z;
          (a > 0) != (b > 0))
        crossings.push_back(dot(between(from, to, a / (a - b)) - origin, direction));
    std::sort(crossings.begin(), crossings.end());
    std::vector<Edge> inside;
    for (std::size_t i = 1; i < crossings.size(); i += 2)
      inside.push_back({origin + crossings[i - 1] * direction, origin + crossings[i] * direction});
    return inside;
  }
} // namespace saiga
