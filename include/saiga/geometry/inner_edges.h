#pragma once

#include <saiga/geometry/part.h>

namespace saiga
{
  /// A short piece of an edge around which the solid spans more than half a turn: the root of a
  /// fin, or the step under an overhanging layer. The temperature's gradient is infinite there.
  struct InnerEdge
  {
    /// Its middle.
    Vec3     point;
    Location location;
    /// Unit vectors along it, and away from the solid.
    Vec3 along, outward;
    /// In m. The size is that of the smaller of its two faces, across the edge.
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
    /// @p part must outlive us.
    explicit InnerEdges(const Part &part);

    /// Those in a @p box that a grid with cells of @p cell_size would feel, in pieces of at most
    /// half a cell. A fillet that is tighter than the cells counts as an edge, and an edge whose
    /// size is below @p least_size does not.
    std::vector<InnerEdge>
    in(const Box &box, double cell_size, double least_size) const;

    /// Whether in() would find any on the whole part. It stops at the first.
    bool
    has_any(double cell_size, double least_size) const;

  private:
    /// An inner edge of a patch: a line of parameters along a @p direction.
    struct Crease
    {
      int patch, direction;
      Box parameters;
      /// At its middle.
      double angle;
      Vec3   outward;
    };

    void
    find_creases(int patch, int side);

    const Part         &part;
    std::vector<Crease> creases;
  };
} // namespace saiga
