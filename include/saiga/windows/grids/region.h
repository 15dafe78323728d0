#pragma once

#include <saiga/windows/grids/built_part.h>
#include <saiga/windows/grids/levels.h>

namespace saiga
{
  /// How the cells of each level are grouped into tiles. Tiles count down from the top, so the
  /// first holds all young heat.
  struct Tiles
  {
    const Levels    &levels;
    const Scales    &scales;
    const BuiltPart &built;

    /// The tile that holds a @p cell.
    Address
    of(const Address &cell) const;

    /// The tile of a @p level that holds a point.
    Address
    at(int level, const Location &location) const;

    /// The cell in the middle of a @p tile.
    Address
    middle(const Address &tile) const;

    /// The tile of the level above whose window a @p tile's window lies in.
    Address
    parent(const Address &tile) const
    {
      return of(levels.parent(middle(tile)));
    }
  };

  /// The cells of one level that a window covers, whether or not they hold any of the part.
  class Region
  {
  public:
    /// All of level 0.
    explicit Region(const Levels &levels);

    /// A @p tile and its margin, which goes on into joined patches. It stays within its parent.
    Region(const Tiles &tiles, const Address &tile);

    /// The indices from `from` up to, not including, `to`.
    struct Range
    {
      int    patch;
      Triple from, to;
    };

    /// They may overlap.
    const std::vector<Range> &
    ranges() const
    {
      return list;
    }

    int
    level() const
    {
      return number;
    }

    bool
    contains(const Address &cell) const;

  private:
    void
    add(const Levels &levels, const Range &range);

    int                number = 0;
    std::vector<Range> list;
  };

} // namespace saiga
