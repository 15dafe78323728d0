#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace saiga::internal
{
  /// Rows of numbers, stored in tiles of 8 rows by column, as the vector kernels read them.
  template <std::size_t columns>
  class Tiles
  {
  public:
    static constexpr std::size_t lanes = 8;

    /// The unused rows of a tile are copies of its first, with a zero from column @p keep on.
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

    void
    reserve(const std::size_t rows)
    {
      numbers.reserve((rows + lanes - 1) / lanes * lanes * columns);
    }

    std::size_t
    size() const
    {
      return count;
    }

    std::size_t
    padded_size() const
    {
      return numbers.size() / columns;
    }

    double
    operator()(const std::size_t row, const std::size_t column) const
    {
      return numbers[index(row, column)];
    }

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
