#include <saiga/windows/grids/region.h>

#include <utility>

namespace saiga
{
  namespace
  {
    /// How the cells of one direction are grouped into tiles.
    struct Tiling
    {
      Tiling(const Tiles &tiles, const Address &place, const int direction)
        : line(tiles.levels.line(place.level, place.patch, direction))
        , width(tiles.scales.tile)
      {
        if (const Levels::Posture &posture = tiles.levels.posture(place.patch);
            direction == posture.vertical)
          {
            const Box &box = tiles.built.parameters[place.patch];
            way            = posture.rises ? -1 : 1;
            origin = line.cell_at((posture.rises ? box.upper : box.lower)[direction] + way * 1e-9);
            width /= 2;
          }
      }

      int
      tile(const int cell) const
      {
        return std::max(0, way * (cell - origin)) / width;
      }

      /// The first cell and the last.
      std::pair<int, int>
      cells(const int tile) const
      {
        const auto clamped = [&](const int count) {
          return std::clamp(origin + way * count, 0, line.basis.n_cells() - 1);
        };
        return std::minmax({clamped(tile * width), clamped((tile + 1) * width - 1)});
      }

      int
      middle(const int tile) const
      {
        const auto [first, last] = cells(tile);
        return (first + last) / 2;
      }

      const Levels::Line &line;
      int                 width, origin = 0, way = 1;
    };

    /// Whether one of some @p ranges holds all of a @p small one.
    bool
    covers(const std::vector<Region::Range> &ranges, const Region::Range &small)
    {
      return std::any_of(ranges.begin(), ranges.end(), [&](const Region::Range &large) {
        bool all = large.patch == small.patch;
        for (int d = 0; d < 3; ++d)
          all = all && large.from[d] <= small.from[d] && large.to[d] >= small.to[d];
        return all;
      });
    }
  } // namespace

  Address
  Tiles::at(const int level, const Location &location) const
  {
    Address tile = levels.cell_at(level, location);
    for (int d = 0; d < 3; ++d)
      tile.index[d] = Tiling(*this, tile, d).tile(tile.index[d]);
    return tile;
  }

  Address
  Tiles::parent(const Address &tile) const
  {
    Address above{tile.patch, tile.level - 1, {}};
    for (int d = 0; d < 3; ++d)
      {
        const Tiling ours(*this, tile, d);
        above.index[d] =
          Tiling(*this, above, d).tile(ours.line.parents[ours.middle(tile.index[d])]);
      }
    return above;
  }

  Region::Region(const Levels &levels)
  {
    for (int patch = 0; patch < levels.part().topology().n_patches(); ++patch)
      {
        Range &all = ranges.emplace_back(Range{patch, {}, {}});
        for (int d = 0; d < 3; ++d)
          all.to[d] = levels.line(0, patch, d).basis.n_cells();
      }
  }

  Region::Region(const Tiles &tiles, const Address &tile)
    : level(tile.level)
  {
    // A margin has at most this many times its least number of cells, which bounds a window's cost
    // where cells are short. It takes no further cell for less than this share of one.
    constexpr int    most_widening   = 3;
    constexpr double least_remainder = 0.2;

    const Levels &levels = tiles.levels;
    const Scales &scales = tiles.scales;
    Address       middle = tile;
    for (int d = 0; d < 3; ++d)
      middle.index[d] = Tiling(tiles, tile, d).middle(tile.index[d]);
    const Vec3 lengths = levels.element(middle).block().lengths;
    Range      wanted{tile.patch, {}, {}};
    for (int d = 0; d < 3; ++d)
      {
        const Tiling tiling(tiles, tile, d);
        const auto [first, last]        = tiling.cells(tile.index[d]);
        const std::vector<double> &cuts = tiling.line.cuts;
        // In the parameter. Cells near an inner edge are short, so the margin counts their lengths.
        const double width = (cuts[middle.index[d] + 1] - cuts[middle.index[d]]) / lengths[d] *
                             scales.margin * scales.resolution_per_size * levels.size(level);
        const auto margin = [&](const int from, const int way) {
          int count = 0;
          for (double left = width; count < most_widening * scales.least_margin; ++count)
            {
              const int    cell   = std::clamp(from + way * (count + 1), 0, int(cuts.size()) - 2);
              const double length = cuts[cell + 1] - cuts[cell];
              if (left <= least_remainder * length)
                break;
              left -= length;
            }
          return std::max(count, scales.least_margin);
        };
        wanted.from[d] = first - margin(first, -1);
        wanted.to[d]   = last + 1 + margin(last, 1);
      }
    add(levels, wanted);
    if (level == 1)
      return;

    const Region parent(tiles, tiles.parent(tile));
    for (const Range &ours : std::exchange(ranges, {}))
      for (const Range &theirs : parent.ranges)
        {
          Range common   = ours;
          bool  is_empty = ours.patch != theirs.patch;
          for (int d = 0; d < 3 && !is_empty; ++d)
            {
              const std::vector<int> &parents = levels.line(level, ours.patch, d).parents;
              const auto              child   = [&](const int cell) {
                return int(std::lower_bound(parents.begin(), parents.end(), cell) -
                           parents.begin());
              };
              common.from[d] = std::max(ours.from[d], child(theirs.from[d]));
              common.to[d]   = std::min(ours.to[d], child(theirs.to[d]));
              is_empty       = common.from[d] >= common.to[d];
            }
          if (!is_empty && !covers(ranges, common))
            ranges.push_back(common);
        }
  }

  /// What reaches past a side of the patch goes on in its neighbour.
  void
  Region::add(const Levels &levels, const Range &range)
  {
    const auto count = [&](const int patch, const int direction) {
      return levels.line(level, patch, direction).basis.n_cells();
    };
    Range inside = range;
    for (int d = 0; d < 3; ++d)
      {
        inside.from[d] = std::max(range.from[d], 0);
        inside.to[d]   = std::min(range.to[d], count(range.patch, d));
      }
    if (covers(ranges, inside))
      return;
    ranges.push_back(inside);

    for (int side = 0; side < 6; ++side)
      {
        const Topology::Neighbor &other = levels.part().topology().neighbors[range.patch][side];
        const int                 excess =
          side % 2 == 0 ? -range.from[side / 2] : range.to[side / 2] - count(range.patch, side / 2);
        if (other.patch < 0 || excess <= 0)
          continue;
        Range     beyond{other.patch, {}, {}};
        const int normal    = other.side / 2;
        beyond.from[normal] = other.side % 2 == 0 ? 0 : count(other.patch, normal) - excess;
        beyond.to[normal]   = beyond.from[normal] + excess;
        for (int t = 0; t < 2; ++t)
          {
            const int theirs    = tangents(other.side)[other.swapped ? 1 - t : t];
            beyond.from[theirs] = range.from[tangents(side)[t]];
            beyond.to[theirs]   = range.to[tangents(side)[t]];
          }
        add(levels, beyond);
      }
  }

  bool
  Region::contains(const Address &cell) const
  {
    const auto [i, j, k] = cell.index;
    return covers(ranges, {cell.patch, cell.index, {i + 1, j + 1, k + 1}});
  }
} // namespace saiga
