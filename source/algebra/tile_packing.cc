#include "tile_packing.h"

#include <algorithm>
#include <cmath>

namespace saiga
{
  namespace
  {
    constexpr double negligible = 1e-7;

    /// Denormal numbers are slow.
    float
    narrow(const double value)
    {
      return std::abs(value) < 1e-35 ? 0 : float(value);
    }
  } // namespace

  std::pair<std::size_t, std::size_t>
  DensePanel::rows_at(const std::size_t row) const
  {
    const std::size_t first = row < width ? row : row - padded(width) + width;
    return {first, std::min(first + tile_side, row < width ? width : height)};
  }

  std::vector<int>
  DensePanel::tiles_that_matter(const std::vector<double> &pivots) const
  {
    const auto matters = [&](const std::size_t row, const std::size_t strip) {
      const auto [first, past] = rows_at(row);
      for (std::size_t c = strip; c < std::min(strip + tile_side, width); ++c)
        for (std::size_t r = first; r < past; ++r)
          if (std::abs(numbers[c * height + r]) > negligible * std::min(pivots[r], pivots[c]))
            return true;
      return false;
    };
    std::vector<int> rows;
    for (std::size_t strip = 0; strip < width; strip += tile_side)
      {
        rows.push_back(~int(strip));
        for (std::size_t row = strip + tile_side; row < padded(width) + height - width;
             row += tile_side)
          if (matters(row, strip))
            rows.push_back(int(row));
      }
    return rows;
  }

  void
  DensePanel::invert_diagonal_tile(const std::size_t strip, float *const tile) const
  {
    const std::size_t n     = std::min(tile_side, width - strip);
    const auto        entry = [&](const std::size_t r, const std::size_t c) {
      return numbers[(strip + c) * height + strip + r];
    };
    for (std::size_t c = 0; c < n; ++c)
      {
        std::array<double, tile_side> inverse{};
        for (std::size_t r = c; r < n; ++r)
          {
            double rest = r == c ? 1 : 0;
            for (std::size_t k = c; k < r; ++k)
              rest -= entry(r, k) * inverse[k];
            inverse[r]              = rest / entry(r, r);
            tile[c * tile_side + r] = narrow(inverse[r]);
          }
      }
  }

  void
  DensePanel::pack(const std::vector<int> &rows, float *tiles) const
  {
    std::size_t strip = 0;
    for (const int row : rows)
      {
        std::fill_n(tiles, tile_size, 0.F);
        if (row < 0)
          invert_diagonal_tile(strip = ~row, tiles);
        else
          for (std::size_t c = 0; c < std::min(tile_side, width - strip); ++c)
            {
              const auto [first, past]   = rows_at(row);
              const double *const column = numbers + (strip + c) * height;
              std::transform(column + first, column + past, tiles + c * tile_side, narrow);
            }
        tiles += tile_size;
      }
  }

  std::vector<float>
  pack_strip(const double *dense, const std::size_t rows, const std::size_t columns)
  {
    std::vector<float> strip(padded(rows) * tile_side);
    for (std::size_t c = 0; c < columns; ++c)
      for (std::size_t r = 0; r < rows; ++r)
        strip[(r - r % tile_side + c) * tile_side + r % tile_side] = narrow(dense[c * rows + r]);
    return strip;
  }
} // namespace saiga
