#include "conforming_mesh.h"

#include <saiga/base/threads.h>

#include <boost/algorithm/cxx11/all_of.hpp>
#include <boost/algorithm/cxx11/any_of.hpp>
#include <boost/range/adaptor/map.hpp>

#include "face_overlay.h"
#include "geometry/polylines.h"

namespace saiga
{
  namespace
  {
    using boost::algorithm::all_of, boost::algorithm::any_of_equal;

    constexpr double tolerance = VertexSet::tolerance;

    /// The corners of each side of a brick, counter-clockwise as seen from inside.
    constexpr std::array<std::array<int, 4>, 6> corners_of_side{
      {{0, 3, 7, 4}, {1, 5, 6, 2}, {0, 4, 5, 1}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 7, 6, 5}}};

    /// A vertex on the rim of a polygon. It is either a corner or lies within an edge.
    struct RimPoint
    {
      int  number;
      bool is_corner;
    };

    /// Cuts a convex polygon into tiles that run its way, have some area, and use up its whole
    /// @p rim. The cuts depend only on the order of the numbers, so both sides make the same.
    void
    cut_into_tiles(std::vector<RimPoint> &rim, std::vector<FaceTile> &tiles)
    {
      // Corners are cut off one by one, which turns their neighbours into corners. Those beside the
      // most points within edges go first, so what is left never collapses into a line.
      while (rim.size() > 2)
        {
          const std::size_t n    = rim.size();
          std::size_t       best = 0;
          std::tuple        best_rank(-1, 0);
          for (std::size_t i = 0; i < n; ++i)
            if (const std::tuple rank(2 - int(rim[(i + n - 1) % n].is_corner) -
                                        int(rim[(i + 1) % n].is_corner),
                                      rim[i].number);
                rim[i].is_corner && rank > best_rank)
              std::tie(best, best_rank) = std::pair(i, rank);
          if (n == 4 && std::get<0>(best_rank) == 0)
            return tiles.push_back({rim[0].number, rim[1].number, rim[2].number, rim[3].number});

          RimPoint &before = rim[(best + n - 1) % n], &after = rim[(best + 1) % n];
          tiles.push_back({before.number, rim[best].number, after.number, -1});
          before.is_corner = after.is_corner = true;
          rim.erase(rim.begin() + std::ptrdiff_t(best));
        }
    }
  } // namespace

  ConformingMesh::ConformingMesh(const Topology &joints, const std::vector<Brick> &bricks)
    : corners(bricks.size())
    , joints(joints)
    , bricks(bricks)
    , numbering(joints)
    , parts(6 * bricks.size())
  {
    for (int b = 0; b < int(bricks.size()); ++b)
      if (const auto &[cell, patch, x, y, z] = bricks[b];
          std::min({std::max(x[1] - x[0], x[2] - x[3]), y[1] - y[0], z[1] - z[0]}) > tolerance)
        for (int c = 0; c < 8; ++c)
          corners[b][c] = add_vertex(VertexSet::origin_of(patch) + bricks[b].corner(c), b);
      else
        corners[b].fill(-1); // it has no volume

    const std::vector<int> open = open_faces();
    std::vector<Loop>      wholes(open.size());
    for (std::size_t f = 0; f < open.size(); ++f)
      wholes[f] = places_of_face(open[f]);
    const std::vector<std::vector<Loop>> pieces = overlay(wholes);
    for (std::size_t f = 0; f < open.size(); ++f)
      if (!pieces[f].empty())
        {
          add_polygon(wholes[f], open[f] / 6);
          for (const Loop &piece : pieces[f])
            parts[open[f]].push_back(add_polygon(piece, open[f] / 6));
        }
    find_hanging_vertices();
  }

  int
  ConformingMesh::add_vertex(const Vec3 &place, const int brick)
  {
    const int number = numbering.add(place);
    if (number == int(vertices.size()))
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
        vertices.push_back({brick, own - origin});
        edges.emplace_back();
      }
    return number;
  }

  /// A face on an interface gets its places in the first of the two patches, like its neighbours.
  Loop
  ConformingMesh::places_of_face(const int face) const
  {
    const int    side  = face % 6;
    const Brick &brick = bricks[face / 6];
    Loop         places;
    for (int c = 0; c < 4; ++c)
      if (const int own = corners_of_side[side][c], before = corners_of_side[side][(c + 3) % 4];
          corners[face / 6][own] != corners[face / 6][before])
        places.push_back(VertexSet::origin_of(brick.patch) + brick.corner(own));
    if (const Topology::Neighbor &other = joints.neighbors[brick.patch][side];
        std::pair(other.patch, other.side) < std::pair(brick.patch, side) &&
        all_of(places, [&](const Vec3 &place) { return numbering.is_on_interface(place, side); }))
      for (Vec3 &place : places)
        place = numbering.across(place, side);
    return places;
  }

  std::vector<int>
  ConformingMesh::open_faces() const
  {
    // By their sorted vertices. A face that has fewer than three has no area.
    using Key = std::array<int, 4>;
    std::unordered_map<Key, int, boost::hash<Key>> unmatched;
    for (int face = 0; face < int(parts.size()); ++face)
      {
        Key key{};
        for (int c = 0; c < 4; ++c)
          key[c] = corners[face / 6][corners_of_side[face % 6][c]];
        std::sort(key.begin(), key.end());
        if (std::unique(key.begin(), key.end()) - key.begin() >= 3 && unmatched.erase(key) == 0)
          unmatched.emplace(key, face);
      }

    auto open = boost::copy_range<std::vector<int>>(boost::adaptors::values(unmatched));
    std::sort(open.begin(), open.end());
    return open;
  }

  ConformingMesh::Polygon
  ConformingMesh::add_polygon(const Loop &places, const int brick)
  {
    Polygon polygon(places.size());
    for (std::size_t i = 0; i < places.size(); ++i)
      polygon[i] = add_vertex(places[i], brick);
    for (std::size_t i = 0; i < places.size(); ++i)
      {
        std::size_t from = i, to = (i + 1) % places.size();
        if (polygon[from] > polygon[to])
          std::swap(from, to);
        if (polygon[from] != polygon[to] && find_edge(polygon[from], polygon[to]) == nullptr)
          edges[polygon[from]].push_back({polygon[to], places[from], places[to], {}});
      }
    return polygon;
  }

  const ConformingMesh::Edge *
  ConformingMesh::find_edge(const int a, const int b) const
  {
    for (const Edge &edge : edges[std::min(a, b)])
      if (edge.greater == std::max(a, b))
        return &edge;
    return nullptr;
  }

  /// Going round an edge from a brick that has it whole to one that has a vertex within it, one
  /// passes a face that was cut. So only the edges and vertices of such faces need a look.
  void
  ConformingMesh::find_hanging_vertices()
  {
    std::vector<bool>   is_listed(vertices.size());
    std::vector<Edge *> all;
    for (std::size_t v = 0; v < vertices.size(); ++v)
      for (Edge &edge : edges[v])
        {
          is_listed[v] = is_listed[edge.greater] = true;
          all.push_back(&edge);
        }
    using Suspect = std::pair<Vec3, int>; // a place, and its vertex
    std::vector<Suspect> suspects;
    for (int v = 0; v < int(vertices.size()); ++v)
      if (const auto &[brick, parameters] = vertices[v]; is_listed[v])
        for (const Vec3 &place :
             numbering.places_of(VertexSet::origin_of(bricks[brick].patch) + parameters))
          suspects.emplace_back(place, v);

    const BoxTree tree = tree_of(suspects, &Suspect::first);
    parallel_for(all.size(), 256, [&](const std::size_t e) {
      const Vec3 &from = all[e]->from, &to = all[e]->to;
      const Vec3  along = (to - from) / norm(to - from);

      std::vector<std::pair<double, int>> found;
      tree.for_each_near(box_of(Outline::Edge{from, to}), tolerance, [&](const int item) {
        const auto &[place, vertex] = suspects[item];
        if (const double distance = dot(place - from, along);
            distance > tolerance && dot(to - place, along) > tolerance &&
            norm(place - from - distance * along) <= tolerance)
          found.emplace_back(distance, vertex);
      });
      std::sort(found.begin(), found.end());
      for (const auto &entry : found)
        all[e]->inner.push_back(entry.second);
    });
  }

  void
  ConformingMesh::append_tiles(const Polygon &polygon, std::vector<FaceTile> &found) const
  {
    thread_local std::vector<RimPoint> rim;
    rim.clear();
    int n_corners = 0;
    for (std::size_t i = 0; i < polygon.size(); ++i)
      if (const int a = polygon[i], b = polygon[(i + 1) % polygon.size()]; a != b)
        {
          rim.push_back({a, true});
          ++n_corners;
          const auto n_before = std::ptrdiff_t(rim.size());
          if (const Edge *const edge = find_edge(a, b))
            for (const int vertex : edge->inner)
              if (!any_of_equal(polygon, vertex))
                rim.push_back({vertex, false});
          if (a > b)
            std::reverse(rim.begin() + n_before, rim.end());
        }

    // The corners of a sliver may have merged in pairs, which leaves a line.
    if (n_corners >= 3)
      cut_into_tiles(rim, found);
  }

  std::optional<std::vector<FaceTile>>
  ConformingMesh::tiles(const int brick) const
  {
    const std::array<int, 8> &own = corners[brick];
    std::vector<FaceTile>     found;
    for (int side = 0; side < 6; ++side)
      {
        for (const Polygon &part : parts[6 * brick + side])
          append_tiles(part, found);
        if (const auto [a, b, c, d] = corners_of_side[side]; parts[6 * brick + side].empty())
          append_tiles({own[a], own[b], own[c], own[d]}, found);
      }
    const auto is_plain = [&](const FaceTile &tile) {
      return all_of(tile, [&](const int vertex) { return any_of_equal(own, vertex); });
    };
    if (found.size() == 6 && all_of(found, is_plain))
      return std::nullopt;
    return found;
  }
} // namespace saiga
