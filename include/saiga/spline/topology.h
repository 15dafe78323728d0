/// @file
/// How patches are joined, and how cells and functions on them are named.

#pragma once

#include <saiga/base/index.h>

#include <cstdint>
#include <functional>
#include <vector>

namespace saiga
{
  /// The two directions that run along a @p side of a patch or a cell, in ascending order. Sides
  /// are numbered like deal.II's faces: side 2d is where parameter d is least, and side 2d + 1
  /// where it is greatest.
  inline std::array<int, 2>
  tangents(const int side)
  {
    return {side / 2 == 0 ? 1 : 0, side / 2 == 2 ? 1 : 2};
  }

  /// The name of a cell, a vertex or a basis function: its patch, its level of refinement, and its
  /// index in the tensor-product grid of that level.
  struct Address
  {
    static constexpr int most_patches = 1 << 12, ///< The limit on the number of patches.
      most_levels                     = 1 << 4,  ///< The limit on the number of levels.
      most_indices                    = 1 << 16; ///< The limit on the indices in a direction.

    int patch = 0, ///< The number of the patch.
      level   = 0; ///< How often the cells of level 0 have been halved.

    /// The position in the level's grid over the whole patch, from 0 in each direction.
    Triple index{};

    /// The address packed into one number, for hash tables. Do not store it in files: the packing
    /// changes if a later release raises the limits.
    std::uint64_t
    key() const
    {
      return std::uint64_t(patch) << 52 | std::uint64_t(level) << 48 |
             std::uint64_t(index[2]) << 32 | std::uint64_t(index[1]) << 16 |
             std::uint64_t(index[0]);
    }

    /// The address whose key() is @p key.
    static Address
    from_key(const std::uint64_t key)
    {
      return {int(key >> 52),
              int(key >> 48 & 15),
              {int(key & 0xFFFF), int(key >> 16 & 0xFFFF), int(key >> 32 & 0xFFFF)}};
    }

    /// The cell of the next coarser level that contains this cell, whose level must be at least 1.
    Address
    parent() const
    {
      return {patch, level - 1, {index[0] / 2, index[1] / 2, index[2] / 2}};
    }

    /// One of the eight cells that this cell splits into. The bits of @p c, from the lowest up,
    /// choose the upper half in the directions 0, 1 and 2.
    Address
    child(const int c) const
    {
      return {patch,
              level + 1,
              {2 * index[0] + (c & 1), 2 * index[1] + (c >> 1 & 1), 2 * index[2] + (c >> 2)}};
    }
  };

  /// How the patches of a solid are joined, side to side.
  ///
  /// Parameters run the same way on both sides of an interface. The directions of patches that run
  /// along a common interface must have the same knots, for the basis to be continuous. Each set of
  /// directions that is tied together in this way is called a line. A single patch that is not
  /// joined to itself has three lines.
  struct Topology
  {
    /// What lies across one side of a patch.
    struct Neighbor
    {
      int patch = -1, ///< The patch across the side, or -1 if there is none.
        side    = -1; ///< The side of that patch that touches this one, or -1.

      /// Whether the first of this side's tangents() runs along the second of the neighbour's.
      bool swapped = false;
    };

    /// What lies across each side, as `neighbors[patch][side]`. See tangents() for the numbers of
    /// the sides.
    std::vector<std::array<Neighbor, 6>> neighbors;

    /// The line that each direction belongs to, as `lines[patch][direction]`.
    std::vector<Triple> lines;

    /// The number of lines, which are numbered from 0.
    int n_lines = 0;

    /// The number of patches.
    int
    n_patches() const
    {
      return int(lines.size());
    }

    /// An address that images() has reached.
    struct Image
    {
      /// The cell, vertex or function, in the patch that was reached.
      Address address;

      /// Bit d is set if the way there crossed an interface in direction d of that patch.
      int crossed = 0;
    };

    /// The given @p address, followed by those that face it across interfaces, also around edges
    /// and corners. For a cell these are its neighbours in other patches. For a vertex or a
    /// function they are its other names. `count(line)` must return how many cells, vertices or
    /// functions a line has on the level of the address.
    std::vector<Image>
    images(const Address &address, const std::function<int(int)> &count) const;

    /// One key for all names of a vertex or function that several patches share: the least
    /// Address::key() among the images() of @p address. @p count is as for images().
    std::uint64_t
    canonical_key(const Address &address, const std::function<int(int)> &count) const;
  };
} // namespace saiga
