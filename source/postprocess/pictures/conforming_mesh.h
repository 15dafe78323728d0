#pragma once

#include "bricks.h"
#include "vertex_set.h"

namespace saiga
{
  /// The vertices at the corners of a quadrilateral, or those of a triangle followed by -1.
  using FaceTile = std::array<int, 4>;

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

    std::vector<Vertex> vertices;
    /// For each brick, the vertices at its corners.
    std::vector<std::array<int, 8>> corners;

    /// The tiles that cover a brick's surface, with their normals inward. There are none for a
    /// brick without volume, and nothing is returned for one that stays a hexahedron.
    std::optional<std::vector<FaceTile>>
    tiles(int brick) const;

  private:
    /// The numbers of its vertices, in order around it.
    using Polygon = std::vector<int>;

    int
    add_vertex(const Vec3 &place, int brick);
    /// Faces are numbered 6 · brick + side.
    Loop
    places_of_face(int face) const;
    /// The faces that no other brick has as well, in order.
    std::vector<int>
    open_faces() const;
    /// Numbers the vertices of a polygon on a @p brick, and notes its edges.
    Polygon
    add_polygon(const Loop &places, int brick);
    void
    find_hanging_vertices();
    void
    append_tiles(const Polygon &polygon, std::vector<FaceTile> &found) const;

    const Topology           &joints;
    const std::vector<Brick> &bricks;
    VertexSet                 numbering;
    /// For each face, what each neighbour covers of it, and what none does. Empty if it is whole.
    std::vector<std::vector<Polygon>> parts;

    /// An edge of a face that was cut, from its lesser vertex to its greater one.
    struct Edge
    {
      int  greater;
      Vec3 from, to;
      /// The vertices within it, in that order.
      std::vector<int> inner;
    };

    /// For each vertex, those edges that start there.
    std::vector<std::vector<Edge>> edges;

    /// The edge between two vertices, or null.
    const Edge *
    find_edge(int a, int b) const;
  };
} // namespace saiga
