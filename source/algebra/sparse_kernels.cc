#include "sparse_kernels.h"

#include <utility>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/sparse_kernels.cc"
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

  /// In floats. The processor's own prefetcher stops at every page.
  constexpr std::ptrdiff_t look_ahead = 4096;

  HWY_INLINE Doubles
  widen(const float *numbers)
  {
    return hn::PromoteTo(Tag(), hn::LoadU(hn::Rebind<float, Tag>(), numbers));
  }

  HWY_INLINE void
  prefetch_tile(const float *tile)
  {
    for (std::size_t line = 0; line < tile_size; line += 16)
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

  void
  outer_kernel(const float *strip, const std::size_t rows, const double *x, double *y)
  {
    const Tag                      d;
    std::array<Doubles, tile_side> sums;
    sums.fill(hn::Zero(d));
    for (std::size_t row = 0; row < rows; row += tile_side)
      {
        prefetch_tile(strip + row * tile_side + look_ahead);
        add_transposed(strip + row * tile_side, x + row, sums);
      }
    for (Doubles &sum : sums)
      sum = hn::SumOfLanes(d, sum);
    for (std::size_t row = 0; row < rows; row += tile_side)
      add_product(strip + row * tile_side, sums, y + row);
  }

  void
  exchange_kernel(const Bands  &bands,
                  const int     first_band,
                  const int     past_band,
                  const double *x,
                  double       *y)
  {
    const Tag    d;
    const int   *column = bands.columns.data() + bands.starts[first_band];
    const float *block  = bands.values.data() + band_height * tile_side * bands.starts[first_band];
    for (int band = first_band; band < past_band; ++band)
      {
        std::array<Doubles, band_height> here, sums;
        for (int r = 0; r < band_height; ++r)
          here[r] = hn::Set(d, x[band * band_height + r]);
        sums.fill(hn::Zero(d));
        for (const int *const past = bands.columns.data() + bands.starts[band + 1]; column != past;
             ++column, block += band_height * tile_side)
          {
            __builtin_prefetch(block + look_ahead);
            __builtin_prefetch(block + look_ahead + 16);
            const std::size_t at = *column;
            for (std::size_t i = 0; i < tile_side; i += hn::Lanes(d))
              {
                const Doubles there = hn::LoadU(d, x + at + i);
                Doubles       rest  = hn::LoadU(d, y + at + i);
                for (int r = 0; r < band_height; ++r)
                  {
                    const Doubles flow =
                      hn::Mul(widen(block + r * tile_side + i), hn::Sub(there, here[r]));
                    sums[r] = hn::Add(sums[r], flow);
                    rest    = hn::Sub(rest, flow);
                  }
                hn::StoreU(rest, d, y + at + i);
              }
          }
        for (int r = 0; r < band_height; ++r)
          y[band * band_height + r] += hn::GetLane(hn::SumOfLanes(d, sums[r]));
      }
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(forward_kernel);
  HWY_EXPORT(backward_kernel);
  HWY_EXPORT(outer_kernel);
  HWY_EXPORT(exchange_kernel);

  void
  add_outer_product(const std::vector<float> &strip, const double *x, double *y)
  {
    HWY_DYNAMIC_DISPATCH(outer_kernel)(strip.data(), strip.size() / tile_side, x, y);
  }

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

  void
  add_exchanges(const Bands  &bands,
                const int     first_band,
                const int     past_band,
                const double *x,
                double       *y)
  {
    HWY_DYNAMIC_DISPATCH(exchange_kernel)(bands, first_band, past_band, x, y);
  }
} // namespace saiga
#endif
