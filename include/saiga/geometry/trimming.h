#pragma once

#include <saiga/geometry/stack.h>

/// The parts of a stack that lie in the cells of a grid.
namespace saiga
{
  /// The region inside some loops, extruded between two heights. The loops' own z is ignored.
  struct Prism
  {
    double            bottom, top;
    std::vector<Loop> loops;

    /// The part of the prism inside @p box. Its loops may have edges that run to and fro along the
    /// box's sides, which cancel in integrals.
    Prism
    within(const Box &box) const;

    /// The distance from @p point to the prism, which is 0 inside.
    double
    distance(const Vec3 &point) const;
  };

  /// One connected piece of a sliced part's solid, within one box of a grid.
  struct Chunk
  {
    /// Whether it is the whole box and has no wall.
    bool is_whole = false;

    /// The solid of the piece.
    std::vector<Prism> prisms;

    /// The upright walls, each by its diagonal from a lower corner to the opposite upper one. Seen
    /// from above, the solid is on the left.
    std::vector<Outline::Edge> walls{};

    /// The horizontal surfaces, as prisms of no height. Ledges face up and undersides face down.
    /// The top and the bottom of the whole stack are left out.
    std::vector<Prism> ledges{}, undersides{};
  };

  /// The connected pieces of @p stack in a @p box. Pieces that are joined only outside the box are
  /// separate chunks.
  std::vector<Chunk>
  chunks_in(const Stack &stack, const Box &box);

  /// Whether the chunks @p a and @p b, of two neighbouring boxes, touch in an area through which
  /// heat can pass.
  bool
  are_joined(const Stack &stack, const Chunk &a, const Chunk &b);

  /// The solid that lies in both of the chunks @p a and @p b, whose boxes overlap.
  std::vector<Prism>
  common_prisms(const Stack &stack, const Chunk &a, const Chunk &b);

  /// Cuts loops into trapezoids, each counter-clockwise from its lower left corner.
  std::vector<std::array<Vec3, 4>>
  trapezoids(const std::vector<Loop> &loops);
} // namespace saiga
