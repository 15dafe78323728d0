#include "conforming_mesh.h"

#include <saiga/base/box_tree.h>
#include <saiga/base/threads.h>

#include <numeric>
#include <utility>

#include "face_overlay.h"

namespace saiga
{
  namespace
  {
    constexpr double tolerance = VertexSet::tolerance;

    /// The faces or edges that a thread takes at a time. Each costs about a microsecond.
    constexpr std::size_t grain = 256;

    /// The corners of each side of a brick, counter-clockwise as seen from inside.
    constexpr std::array<std::array<int, 4>, 6> corners_of_side{
      {{0, 3, 7, 4}, {1, 5, 6, 2}, {0, 4, 5, 1}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 7, 6, 5}}};

    template <typename Numbers>
    bool
    holds(const Numbers &numbers, const int number)
    {
      return std::find(numbers.begin(), numbers.end(), number) != numbers.end();
    }
  } // namespace

  ConformingMesh::ConformingMesh(const Topology &joints, const std::vector<Brick> &bricks)
    : joints(joints)
    , bricks(bricks)
    , numbering(joints, 2 * bricks.size())
    , brick_corners(bricks.size())
  {
    for (int b = 0; b < int(bricks.size()); ++b)
      for (int c = 0; c < 8; ++c)
        brick_corners[b][c] =
          has_volume(b) ?
            add_vertex(VertexSet::origin_of(bricks[b].patch) + bricks[b].corner(c), b) :
            -1;
    find_open_faces();
    cut_open_faces();
    find_hanging_vertices();
  }

  bool
  ConformingMesh::has_volume(const int brick) const
  {
    const auto &[cell, patch, x, y, z] = bricks[brick];
    return std::min({std::max(x[1] - x[0], x[2] - x[3]), y[1] - y[0], z[1] - z[0]}) > tolerance;
  }

  int
  ConformingMesh::add_vertex(const Vec3 &place, const int brick)
  {
    const int number = numbering.add(place);
    if (number == int(points.size()))
      {
        // The place may be one beyond an interface. The brick's own is the nearest to it.
        const Vec3 origin = VertexSet::origin_of(bricks[brick].patch);
        Box        box;
        for (int c = 0; c < 8; ++c)
          box.add(origin + bricks[brick].corner(c));
        Vec3 own = place;
        if (box.squared_distance(place) > 0)
          for (const Vec3 &other : numbering.places_of(place))
            own = box.squared_distance(other) < box.squared_distance(own) ? other : own;
        points.push_back({brick, own - origin});
      }
    return number;
  }

  /// A face on an interface gets its places in the first of the two patches, like its neighbours.
  ConformingMesh::Polygon
  ConformingMesh::face(const int number) const
  {
    const int    side  = number % 6;
    const Brick &brick = bricks[number / 6];
    Polygon      polygon;
    polygon.places.reserve(4);
    polygon.numbers.reserve(4);
    for (const int c : corners_of_side[side])
      if (const int vertex = brick_corners[number / 6][c]; !holds(polygon.numbers, vertex))
        {
          polygon.places.push_back(VertexSet::origin_of(brick.patch) + brick.corner(c));
          polygon.numbers.push_back(vertex);
        }
    if (const Topology::Neighbor &other = joints.neighbors[brick.patch][side];
        std::pair(other.patch, other.side) < std::pair(brick.patch, side) &&
        std::all_of(polygon.places.begin(), polygon.places.end(), [&](const Vec3 &place) {
          return numbering.is_on_interface(place, side);
        }))
      for (Vec3 &place : polygon.places)
        place = numbering.across(place, side);
    return polygon;
  }

  void
  ConformingMesh::find_open_faces()
  {
    // The bricks at vertex v are those in `around` from starts[v] up to starts[v + 1].
    std::vector<int> starts(points.size() + 1);
    for (const auto &corners : brick_corners)
      for (const int vertex : corners)
        if (vertex >= 0)
          ++starts[vertex];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<int> around(starts.back());
    for (int b = 0; b < int(bricks.size()); ++b)
      for (const int vertex : brick_corners[b])
        if (vertex >= 0)
          around[--starts[vertex]] = b;

    const auto is_open = [&](const int brick, const int side) {
      std::array<int, 4> v{};
      for (int c = 0; c < 4; ++c)
        v[c] = brick_corners[brick][corners_of_side[side][c]];
      // A face has no area if it is a line, and a triangle may be a mere part of a neighbour's
      // face.
      if (const int n_edges =
            int(v[0] != v[1]) + int(v[1] != v[2]) + int(v[2] != v[3]) + int(v[3] != v[0]);
          n_edges < 4)
        return n_edges == 3;
      return std::none_of(
        around.begin() + starts[v[0]], around.begin() + starts[v[0] + 1], [&](const int other) {
          const auto &theirs = brick_corners[other];
          return other != brick && holds(theirs, v[2]) && holds(theirs, v[1]) &&
                 holds(theirs, v[3]);
        });
    };
    open_face_of.resize(6 * bricks.size());
    parallel_for(open_face_of.size(), grain, [&](const std::size_t f) {
      open_face_of[f] = is_open(int(f / 6), int(f % 6)) ? 0 : -1;
    });
    for (int f = 0; f < int(open_face_of.size()); ++f)
      if (open_face_of[f] == 0)
        {
          open_face_of[f] = int(open_faces.size());
          open_faces.push_back({f, face(f), {}});
        }
  }

  void
  ConformingMesh::cut_open_faces()
  {
    std::vector<Loop> wholes(open_faces.size());
    for (std::size_t f = 0; f < wholes.size(); ++f)
      wholes[f].swap(open_faces[f].whole.places);
    std::vector<std::vector<Loop>> parts = overlay(wholes, tolerance);
    for (std::size_t f = 0; f < wholes.size(); ++f)
      {
        OpenFace &open = open_faces[f];
        open.whole.places.swap(wholes[f]);
        for (Loop &places : parts[f])
          {
            Polygon part{std::move(places), {}};
            part.numbers.reserve(part.places.size());
            for (const Vec3 &place : part.places)
              part.numbers.push_back(add_vertex(place, open.number / 6));
            open.parts.push_back(std::move(part));
          }
      }
  }

  int
  ConformingMesh::find_edge(const int a, const int b) const
  {
    int edge = first_edge[std::min(a, b)];
    while (edge >= 0 && edges[edge].greater != std::max(a, b))
      edge = edges[edge].next;
    return edge;
  }

  /// Going round an edge from a brick that has it whole to one that has a vertex within it, one
  /// passes a face that was cut. So only the edges and vertices of such faces need a look.
  void
  ConformingMesh::find_hanging_vertices()
  {
    first_edge.assign(points.size(), -1);
    std::vector<std::pair<Vec3, Vec3>> ends;
    const auto                         add_edges = [&](const Polygon &polygon) {
      for (std::size_t i = 0; i < polygon.numbers.size(); ++i)
        {
          std::size_t from = i, to = (i + 1) % polygon.numbers.size();
          if (polygon.numbers[from] > polygon.numbers[to])
            std::swap(from, to);
          if (const int a = polygon.numbers[from], b = polygon.numbers[to];
              a != b && find_edge(a, b) < 0)
            {
              edges.push_back({b, std::exchange(first_edge[a], int(edges.size())), {}});
              ends.emplace_back(polygon.places[from], polygon.places[to]);
            }
        }
    };
    std::vector<bool> is_listed(points.size());
    std::vector<int>  suspects;
    std::vector<Box>  places;
    for (const OpenFace &open : open_faces)
      for (const Polygon &part : open.parts)
        {
          add_edges(open.whole);
          add_edges(part);
          for (std::size_t i = 0; i < part.numbers.size() && open.parts.size() > 1; ++i)
            if (const int vertex = part.numbers[i]; !is_listed[vertex])
              for (const Vec3 &place : numbering.places_of(part.places[i]))
                {
                  is_listed[vertex] = true;
                  suspects.push_back(vertex);
                  places.push_back({place, place});
                }
        }

    const BoxTree tree(places);
    parallel_for(edges.size(), grain, [&](const std::size_t e) {
      const Vec3 &from = ends[e].first, &to = ends[e].second;
      const Vec3  along = (to - from) / norm(to - from);
      Box         box{from, from};
      box.add(to);
      std::vector<std::pair<double, int>> found;
      tree.for_each_near(box, tolerance, [&](const int item) {
        const Vec3 &place = places[item].lower;
        if (const double distance = dot(place - from, along);
            distance > tolerance && dot(to - place, along) > tolerance &&
            norm(place - from - distance * along) <= tolerance)
          found.emplace_back(distance, suspects[item]);
      });
      std::sort(found.begin(), found.end());
      for (const auto &entry : found)
        edges[e].inner.push_back(entry.second);
    });
  }

  void
  ConformingMesh::trace_rim(const std::vector<int>        &corners,
                            std::vector<convex::RimPoint> &rim) const
  {
    rim.clear();
    for (std::size_t i = 0; i < corners.size(); ++i)
      if (const int a = corners[i], b = corners[(i + 1) % corners.size()]; a != b)
        {
          rim.push_back({a, true});
          const auto n_before = std::ptrdiff_t(rim.size());
          if (const int edge = find_edge(a, b); edge >= 0)
            for (const int vertex : edges[edge].inner)
              if (!holds(corners, vertex))
                rim.push_back({vertex, false});
          if (a > b)
            std::reverse(rim.begin() + n_before, rim.end());
        }
    // The corners of a sliver may have merged in pairs, which leaves a line.
    if (std::count_if(rim.begin(), rim.end(), [](const auto &point) { return point.is_corner; }) <
        3)
      rim.clear();
  }

  std::optional<std::vector<convex::Tile>>
  ConformingMesh::tiles(const int brick) const
  {
    thread_local std::vector<convex::Tile>     found;
    thread_local std::vector<convex::RimPoint> rim;
    thread_local std::vector<int>              corners;
    found.clear();
    for (int side = 0; side < 6; ++side)
      if (const int open = open_face_of[6 * brick + side];
          open >= 0 && !open_faces[open].parts.empty())
        for (const Polygon &part : open_faces[open].parts)
          {
            trace_rim(part.numbers, rim);
            convex::append_tiles(rim, found);
          }
      else if (has_volume(brick))
        {
          corners.clear();
          for (const int c : corners_of_side[side])
            corners.push_back(brick_corners[brick][c]);
          trace_rim(corners, rim);
          convex::append_tiles(rim, found);
        }
    if (found.size() == 6 && std::all_of(found.begin(), found.end(), [&](const convex::Tile &tile) {
          return std::all_of(tile.begin(), tile.end(), [&](const int vertex) {
            return holds(brick_corners[brick], vertex);
          });
        }))
      return std::nullopt;
    return found;
  }
} // namespace saiga
