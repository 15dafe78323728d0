#pragma once

#include "bricks.h"
#include "convex_polygons.h"
#include "vertex_set.h"

namespace saiga
{
  /// Joins bricks of any sizes into a mesh without hanging points.
  ///
  /// Where a corner of one cell lies within a face or an edge of another, a viewer interpolates two
  /// different positions and values, and slices and contours crack. So faces that do not match are
  /// laid over each other, and cut into the parts that two bricks share. Each such part is then cut
  /// into tiles that use all points on its rim. A brick with a cut face is drawn as the pyramids
  /// and tetrahedra that join its tiles to its middle. All others stay hexahedra.
  class ConformingMesh
  {
  public:
    /// The @p bricks must not overlap. They and @p joints must outlive us.
    ConformingMesh(const Topology &joints, const std::vector<Brick> &bricks);

    /// A point, by a brick on whose surface it lies and its parameters there.
    struct Vertex
    {
      int  brick;
      Vec3 parameters;
    };

    const std::vector<Vertex> &
    vertices() const
    {
      return points;
    }

    /// The vertices at the corners of a brick.
    const std::array<int, 8> &
    corners(const int brick) const
    {
      return brick_corners[brick];
    }

    /// The tiles that cover a brick's surface, with their normals inward. There are none for a
    /// brick without volume, and nothing is returned for one that stays a hexahedron.
    std::optional<std::vector<convex::Tile>>
    tiles(int brick) const;

  private:
    /// A polygon, by the places and the numbers of its vertices.
    struct Polygon
    {
      Loop             places;
      std::vector<int> numbers;
    };

    /// A face that no other brick has as well. Faces are numbered 6 · brick + side.
    struct OpenFace
    {
      int     number;
      Polygon whole;
      /// What each neighbour covers of it, and what none does. Empty if it has no neighbour.
      std::vector<Polygon> parts;
    };

    /// An edge of a face that was cut. Those with the same lesser vertex form a linked list.
    struct Edge
    {
      int greater, next;
      /// The vertices within it, from its lesser vertex to its greater one.
      std::vector<int> inner;
    };

    int
    add_vertex(const Vec3 &place, int brick);
    bool
    has_volume(int brick) const;
    Polygon
    face(int number) const;
    void
    find_open_faces();
    void
    cut_open_faces();
    void
    find_hanging_vertices();
    int
    find_edge(int a, int b) const;
    void
    trace_rim(const std::vector<int> &corners, std::vector<convex::RimPoint> &rim) const;

    const Topology                 &joints;
    const std::vector<Brick>       &bricks;
    VertexSet                       numbering;
    std::vector<Vertex>             points;
    std::vector<std::array<int, 8>> brick_corners;
    std::vector<OpenFace>           open_faces;
    /// For each face its entry in `open_faces`, and for each vertex its first edge, or -1.
    std::vector<int>  open_face_of, first_edge;
    std::vector<Edge> edges;
  };
} // namespace saiga
