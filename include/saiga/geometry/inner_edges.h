#pragma once

#include <saiga/geometry/part.h>

namespace saiga
{
  /// A short piece of an edge around which the solid spans more than half a turn: the root of a
  /// fin, or the step under an overhanging layer. The temperature's gradient is infinite there.
  struct InnerEdge
  {
    /// The middle of the piece, in space.
    Vec3 point;

    /// The same point, by its patch and its parameters.
    Location location;

    /// Unit vectors: one along the edge, and one that points away from the solid.
    Vec3 along, outward;

    /// The length of edge that the piece stands for, and the width of the narrower of the two faces
    /// that meet in it, in m. On a spline part that width is given as infinity.
    double length, size;
    /// By how much the solid spans more than half a turn, in radians.
    double angle;
  };

  /// Whether an @p edge is the root of a gap that is narrower than @p width.
  bool
  borders_gap(const Part &part, const InnerEdge &edge, double width);

  /// Finds the inner edges of a part.
  class InnerEdges
  {
  public:
    /// Prepares the search on @p part, which must outlive this object.
    explicit InnerEdges(const Part &part);

    /// The inner edges in a @p box that matter to a grid with cells of @p cell_size, in pieces of
    /// at most half a cell. A fillet that is tighter than the cells counts as an edge, and an edge
    /// whose InnerEdge::size is below @p least_size does not.
    std::vector<InnerEdge>
    in(const Box &box, double cell_size, double least_size) const;

    /// Whether in() would find any on the whole part. It stops at the first.
    bool
    has_any(double cell_size, double least_size) const;

  private:
    /// In cells. Edges are cut into pieces of at most this length, so that every cell along one
    /// holds the middle of a piece.
    static constexpr double piece_length = 0.5;

    /// An inner edge of a patch: a line of parameters along a @p direction.
    struct Crease
    {
      int patch, direction;
      Box parameters;

      /// The angle and the outward direction of an InnerEdge, at the middle of the line.
      double angle;
      Vec3   outward;
    };

    void
    find_creases(int patch, int side);
    /// in() for a sliced part.
    std::vector<InnerEdge>
    on_stack(const Box &box, double cell_size, double least_size) const;

    const Part         &part;
    std::vector<Crease> creases;
  };
} // namespace saiga
