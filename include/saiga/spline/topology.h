#pragma once

#include <saiga/base/index.h>

#include <cstdint>
#include <functional>
#include <vector>

namespace saiga
{
  /// Side 2d of a patch or a cell is where parameter d is least, and side 2d + 1 where it is most.
  /// These are the two directions that run along it.
  inline std::array<int, 2>
  tangents(const int side)
  {
    return {side / 2 == 0 ? 1 : 0, side / 2 == 2 ? 1 : 2};
  }

  /// A cell, vertex or function on one level of one patch. Its key is only for looking it up, and
  /// the limits may rise.
  struct Address
  {
    static constexpr int most_patches = 1 << 12, most_levels = 1 << 4, most_indices = 1 << 16;

    int    patch = 0, level = 0;
    Triple index{};

    std::uint64_t
    key() const
    {
      return std::uint64_t(patch) << 52 | std::uint64_t(level) << 48 |
             std::uint64_t(index[2]) << 32 | std::uint64_t(index[1]) << 16 |
             std::uint64_t(index[0]);
    }

    static Address
    from_key(const std::uint64_t key)
    {
      return {int(key >> 52),
              int(key >> 48 & 15),
              {int(key & 0xFFFF), int(key >> 16 & 0xFFFF), int(key >> 32 & 0xFFFF)}};
    }

    Address
    parent() const
    {
      return {patch, level - 1, {index[0] / 2, index[1] / 2, index[2] / 2}};
    }

    Address
    child(const int c) const
    {
      return {patch,
              level + 1,
              {2 * index[0] + (c & 1), 2 * index[1] + (c >> 1 & 1), 2 * index[2] + (c >> 2)}};
    }
  };

  /// How patches are joined. Parameters run the same way on both sides of an interface, and those
  /// that meet there belong to one "line", which has one set of knots.
  struct Topology
  {
    struct Neighbor
    {
      int patch = -1, side = -1;
      /// Whether our first tangent is the neighbour's second.
      bool swapped = false;
    };

    std::vector<std::array<Neighbor, 6>> neighbors;
    std::vector<Triple>                  lines;
    int                                  n_lines = 0;

    int
    n_patches() const
    {
      return int(lines.size());
    }

    struct Image
    {
      Address address;
      /// Bit d is set if an interface was crossed in direction d.
      int crossed = 0;
    };

    /// An address, then those that face it across interfaces, around edges and corners too. For a
    /// vertex or a function these are its other names. `count(line)` is the number of indices.
    std::vector<Image>
    images(const Address &address, const std::function<int(int)> &count) const;

    /// The least key among the images.
    std::uint64_t
    canonical_key(const Address &address, const std::function<int(int)> &count) const;
  };
} // namespace saiga
