#pragma once

#include <saiga/space/element.h>
#include <saiga/windows/grids/coarse_grid.h>

namespace saiga
{
  /// Nested tensor-product grids on the whole part, which stay the same as it grows. Each level has
  /// cells of half the size. Only their knots are stored.
  class Levels
  {
  public:
    /// Goes from a @p coarse grid down to cells of the size @p finest. @p part must outlive us.
    /// Throws an InputError if it is too large for such cells.
    Levels(const Part           &part,
           const Discretization &discretization,
           CoarseGrid            coarse,
           double                finest);

    /// One direction of one level.
    struct Line
    {
      std::vector<double> cuts;
      LineBasis           basis;
      /// For each cell, the cell of the level above that holds it.
      std::vector<int> parents;

      /// The cell at the parameter @p u, or the nearest.
      int
      cell_at(const double u) const
      {
        return int(std::upper_bound(cuts.begin() + 1, cuts.end() - 1, u) - cuts.begin()) - 1;
      }
    };

    const Line &
    line(const int level, const int patch, const int direction) const
    {
      return lines[level][whole.topology().lines[patch][direction]];
    }

    const Part &
    part() const
    {
      return whole;
    }

    int
    count() const
    {
      return int(lines.size());
    }

    /// Few cells are longer, and none by much.
    double
    size(const int level) const
    {
      return grid.size / (1 << level);
    }

    int
    degree() const
    {
      return lines[0][0].basis.degree();
    }

    /// How a patch stands in space.
    struct Posture
    {
      /// The parameter along which z changes most, and whether z grows with it.
      int  vertical;
      bool rises;
      /// Whether the patch is a plan that is drawn straight up.
      bool is_extruded;
    };

    const Posture &
    posture(const int patch) const
    {
      return postures[patch];
    }

    /// The cell of a @p level at a point, or the nearest.
    Address
    cell_at(int level, const Location &location) const;

    Box
    parameters(const Address &cell) const;

    /// Whether a @p cell reaches the top of the @p built parameters of its patch.
    bool
    reaches_top(const Address &cell, const Box &built) const;

    Element
    element(const Address &cell) const;

    /// The least key among the names of a function, which has several where patches are joined.
    /// Also tells whether the function is not zero on the platform.
    std::pair<std::int64_t, bool>
    identify(const Address &function) const;

    /// Tells apart the cells, or the functions, of one level.
    std::int64_t
    key(const Address &a) const
    {
      return ((a.patch * counts[2] + a.index[2]) * counts[1] + a.index[1]) * counts[0] + a.index[0];
    }

    const Basis      basis;
    const CoarseGrid grid;

  private:
    /// The most functions that a patch has along each direction.
    std::array<std::int64_t, 3> counts{};

    const Part                    &whole;
    std::vector<std::vector<Line>> lines;
    std::vector<Posture>           postures;
  };
} // namespace saiga
