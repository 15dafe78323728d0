#pragma once

#include <saiga/geometry/stack.h>

/// The parts of a stack that lie in the cells of a grid.
namespace saiga
{
  /// Loops, drawn up between two heights. Their own z means nothing.
  struct Prism
  {
    double            bottom, top;
    std::vector<Loop> loops;

    /// Its loops may have edges that run back along the box's sides, which cancel in integrals.
    Prism
    within(const Box &box) const;
    double
    distance(const Vec3 &point) const;
  };

  /// A connected part of a stack within a box.
  struct Chunk
  {
    /// Whether it is the whole box and has no wall.
    bool               is_whole = false;
    std::vector<Prism> prisms;

    /// The upright walls, each from its lower corner to its upper one, with the solid on the left.
    std::vector<Outline::Edge> walls;
    /// The surfaces that face up, other than the top of the stack, and those that face down.
    std::vector<Prism> ledges, undersides;
  };

  /// The chunks in a box. Those that are only joined outside of it stay apart.
  std::vector<Chunk>
  chunks_in(const Stack &stack, const Box &box);

  /// Whether the chunks of two boxes that meet share some area.
  bool
  are_joined(const Stack &stack, const Chunk &a, const Chunk &b);

  /// What two chunks have in common.
  std::vector<Prism>
  common_prisms(const Stack &stack, const Chunk &a, const Chunk &b);

  /// Cuts loops into trapezoids, each counter-clockwise from its lower left corner.
  std::vector<std::array<Vec3, 4>>
  trapezoids(const std::vector<Loop> &loops);
} // namespace saiga
