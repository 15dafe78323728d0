#pragma once

#include <saiga/base/dense.h>
#include <saiga/geometry/trimming.h>
#include <saiga/space/boundary_id.h>
#include <saiga/space/quadrature.h>

namespace saiga
{
  /// Some of the surface in one cell. Where a pulse is too sharp for its quadrature, it is halved.
  class WallTile
  {
  public:
    /// The @p part of a @p side of a cell, in unit coordinates.
    WallTile(const Element &element, int side, const Box &part);

    /// The walls, ledges and undersides of a chunk. Its prisms are not needed.
    explicit WallTile(Chunk surfaces);

    /// What T̃ puts on a tile.
    enum class Load
    {
      /// Where the flux is given, T̂ returns that of T̃: ∫ -α ∂T̃/∂n φ.
      flux,

      /// Where the temperature is, T̂ cancels T̃ by Nitsche's terms: ∫ -α T̃ (β φ - ∂φ/∂n).
      value,

      /// No load, but the heat that T̃ takes out, for the energy's account: ∫ -α ∂T̃/∂n.
      outflow
    };

    Load       load = Load::flux;
    BoundaryId id   = boundary_ids::walls;

    /// See Facet.
    double thinness = 1;

    /// A box around it, and roughly the longest way along it.
    Box    box;
    double size = 0;

    /// The bottom of a cell that stands on the platform. @p prisms is null unless it is cut.
    static WallTile
    bottom(const Element &element, int side, const Box &part, const std::vector<Prism> *prisms);

    bool
    is_empty() const
    {
      return !(size > 0);
    }

    std::size_t
    bytes() const;

    WallTile
    half(const Element &element, bool is_upper) const;

    /// Halves it until no piece is longer than a @p length, but only so often, and calls `visit(the
    /// points() of a piece)`.
    template <typename Visit>
    void
    for_each_piece(const Element &element,
                   const double   length,
                   const Visit   &visit,
                   const int      most_halvings = 64) const
    {
      if (size > length && most_halvings > 0)
        for (const bool is_upper : {false, true})
          half(element, is_upper).for_each_piece(element, length, visit, most_halvings - 1);
      else if (!is_empty())
        visit(points(element));
    }

    /// Its quadrature, in metres.
    std::vector<SurfacePoint>
    points(const Element &element) const;

    /// The same as the kernel of the wall load reads it.
    struct Quadrature
    {
      /// Six rows: the points relative to the centre of `box`, and their outward areas. For
      /// Load::value the areas are in the shapes, and the fourth row is 1 in their place.
      Dense<float> points;
      /// Those of the cell's functions that are not zero on the wall.
      std::vector<int> functions;
      /// A row for each point, with what tests the load there.
      Dense<float> shapes;
    };

    /// Lengths are in @p unit.
    Quadrature
    quadrature(const Element &element, double unit) const;

  private:
    int   side = -1, longest = 0;
    Box   part;
    Chunk chunk;
  };

  /// A tile with a number that no other has, by which its quadratures are kept.
  struct NumberedTile
  {
    WallTile     tile;
    std::int64_t number;

    /// Any thread may call it.
    static std::shared_ptr<const NumberedTile>
    of(WallTile tile);
  };
} // namespace saiga
