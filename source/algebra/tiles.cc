#include "tiles.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/tiles.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn  = hwy::HWY_NAMESPACE;
  using Tag     = hn::CappedTag<double, tile_side>;
  using Doubles = hn::Vec<Tag>;

  HWY_INLINE Doubles
  widen(const float *numbers)
  {
    return hn::PromoteTo(Tag(), hn::LoadU(hn::Rebind<float, Tag>(), numbers));
  }

  HWY_INLINE void
  prefetch_tile(const float *tile)
  {
    for (std::size_t line = 0; line < tile_size; line += floats_per_cache_line)
      __builtin_prefetch(tile + line);
  }

  /// y += tile · x
  HWY_INLINE void
  add_product(const float *tile, const std::array<Doubles, tile_side> &x, double *y)
  {
    const Tag d;
    for (std::size_t row = 0; row < tile_side; row += hn::Lanes(d))
      {
        Doubles even = hn::LoadU(d, y + row), odd = hn::Zero(d);
        for (std::size_t c = 0; c < tile_side; c += 2)
          {
            even = hn::MulAdd(widen(tile + c * tile_side + row), x[c], even);
            odd  = hn::MulAdd(widen(tile + (c + 1) * tile_side + row), x[c + 1], odd);
          }
        hn::StoreU(hn::Add(even, odd), d, y + row);
      }
  }

  /// The lanes of sums[c] add up to entry c of tileᵀ · x.
  HWY_INLINE void
  add_transposed(const float *tile, const double *x, std::array<Doubles, tile_side> &sums)
  {
    for (std::size_t row = 0; row < tile_side; row += hn::Lanes(Tag()))
      for (std::size_t c = 0; c < tile_side; ++c)
        sums[c] = hn::MulAdd(widen(tile + c * tile_side + row), hn::LoadU(Tag(), x + row), sums[c]);
  }

  void
  forward_kernel(const Panel &panel, double *front)
  {
    const Tag                      d;
    std::array<Doubles, tile_side> x;
    x.fill(hn::Zero(d));
    const float *tile = panel.tiles;
    for (const int row : panel.rows)
      {
        prefetch_tile(tile + look_ahead);
        if (row >= 0)
          add_product(tile, x, front + row);
        else
          {
            double *const own = front + ~row;
            for (std::size_t c = 0; c < tile_side; ++c)
              x[c] = hn::Set(d, std::exchange(own[c], 0));
            add_product(tile, x, own);
            for (std::size_t c = 0; c < tile_side; ++c)
              x[c] = hn::Set(d, -own[c]);
          }
        tile += tile_size;
      }
  }

  void
  backward_kernel(const Panel &panel, double *front)
  {
    const Tag    d;
    const float *tile = panel.tiles + panel.rows.size() * tile_size;
    for (auto row = panel.rows.rbegin(); row != panel.rows.rend(); ++row)
      {
        std::array<Doubles, tile_side> sums;
        sums.fill(hn::Zero(d));
        for (tile -= tile_size; *row >= 0; ++row, tile -= tile_size)
          {
            prefetch_tile(tile - look_ahead);
            add_transposed(tile, front + *row, sums);
          }
        prefetch_tile(tile - look_ahead);
        double *const own = front + ~*row;
        for (std::size_t c = 0; c < tile_side; ++c)
          own[c] -= hn::GetLane(hn::SumOfLanes(d, std::exchange(sums[c], hn::Zero(d))));
        add_transposed(tile, own, sums);
        for (std::size_t c = 0; c < tile_side; ++c)
          own[c] = hn::GetLane(hn::SumOfLanes(d, sums[c]));
      }
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(forward_kernel);
  HWY_EXPORT(backward_kernel);

  void
  substitute_forward(const Panel &panel, double *front)
  {
    HWY_DYNAMIC_DISPATCH(forward_kernel)(panel, front);
  }

  void
  substitute_backward(const Panel &panel, double *front)
  {
    HWY_DYNAMIC_DISPATCH(backward_kernel)(panel, front);
  }

  namespace
  {
    /// A tile is left out if all its entries are below this share of the factor's diagonal, which
    /// is about the rounding error of single precision.
    constexpr double negligible = 1e-7;

    /// Smaller entries become zero. They are close to the subnormal numbers of single precision,
    /// below 1.2e-38, which are slow.
    constexpr double least_entry = 1e-35;

    float
    narrow(const double value)
    {
      return std::abs(value) < least_entry ? 0 : float(value);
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
} // namespace saiga
#endif
