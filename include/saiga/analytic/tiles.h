/// @file
/// The storage behind PulseSum. It is in namespace `internal`, and may change in any release.

#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace saiga::internal
{
  /// A table of numbers with a fixed number of @p columns, laid out for SIMD loops. The rows are
  /// grouped into tiles of eight, and each tile is stored column by column.
  template <std::size_t columns>
  class Tiles
  {
  public:
    /// The number of rows in a tile.
    static constexpr std::size_t lanes = 8;

    /// Appends a @p row. The unused rows of the last tile are copies of its first, with zeros from
    /// column @p keep on. So a loop can run over whole tiles, if those columns hold factors.
    void
    add(const std::array<double, columns> &row, const std::size_t keep)
    {
      if (count % lanes == 0)
        for (std::size_t c = 0; c < columns; ++c)
          numbers.insert(numbers.end(), lanes, c < keep ? row[c] : 0.);
      for (std::size_t c = 0; c < columns; ++c)
        numbers[index(count, c)] = row[c];
      ++count;
    }

    /// Sets memory aside for so many @p rows.
    void
    reserve(const std::size_t rows)
    {
      numbers.reserve((rows + lanes - 1) / lanes * lanes * columns);
    }

    /// The number of rows that were added.
    std::size_t
    size() const
    {
      return count;
    }

    /// The number of rows, rounded up to whole tiles.
    std::size_t
    padded_size() const
    {
      return numbers.size() / columns;
    }

    /// The entry in a @p row and a @p column. The indices are not checked.
    double
    operator()(const std::size_t row, const std::size_t column) const
    {
      return numbers[index(row, column)];
    }

    /// A pointer to the first tile. The others follow it without gaps.
    const double *
    data() const
    {
      return numbers.data();
    }

  private:
    static std::size_t
    index(const std::size_t row, const std::size_t column)
    {
      return (row / lanes * columns + column) * lanes + row % lanes;
    }

    std::vector<double> numbers;
    std::size_t         count = 0;
  };
} // namespace saiga::internal
