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

    /// The tile of a @p level that holds a point.
    Address
    at(int level, const Location &location) const;

    /// The tile of the level above whose window a @p tile's window lies in.
    Address
    parent(const Address &tile) const;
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

      int
      size() const
      {
        return (to[0] - from[0]) * (to[1] - from[1]) * (to[2] - from[2]);
      }

      /// The number of an index among ours, with the first direction running fastest, or -1.
      int
      place_of(const Triple &index) const
      {
        int place = 0;
        for (int d = 2; d >= 0; --d)
          {
            if (index[d] < from[d] || index[d] >= to[d])
              return -1;
            place = place * (to[d] - from[d]) + index[d] - from[d];
          }
        return place;
      }
    };

    bool
    contains(const Address &cell) const;

    int level = 0;
    /// They may overlap.
    std::vector<Range> ranges;

  private:
    void
    add(const Levels &levels, const Range &range);
  };
} // namespace saiga
