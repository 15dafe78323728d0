#include "band_kernels.h"

#include <array>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/band_kernels.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn                = hwy::HWY_NAMESPACE;
  constexpr std::size_t width = Blocks::width, area = Blocks::area;
  using Tag    = hn::CappedTag<float, width>;
  using Floats = hn::Vec<Tag>;

  void
  product_kernel(const double *a, const double *b, const int length, double *c)
  {
    const hn::CappedTag<double, width> d;
    for (std::size_t row = 0; row < width; row += hn::Lanes(d))
      {
        std::array<hn::Vec<decltype(d)>, width> sums;
        for (std::size_t j = 0; j < width; ++j)
          sums[j] = hn::LoadU(d, c + j * width + row);
        for (std::size_t k = 0; k < std::size_t(length) * width; k += width)
          {
            const auto column = hn::LoadU(d, a + k + row);
            for (std::size_t j = 0; j < width; ++j)
              sums[j] = hn::NegMulAdd(column, hn::Set(d, b[k + j]), sums[j]);
          }
        for (std::size_t j = 0; j < width; ++j)
          hn::StoreU(sums[j], d, c + j * width + row);
      }
  }

  /// The products of the blocks from @p first up to @p past with x, by row.
  HWY_INLINE std::array<float, width>
             row_sums(const Blocks &matrix, const int first, const int past, const float *x)
  {
    const Tag                 d;
    std::array<Floats, width> sums;
    sums.fill(hn::Zero(d));
    for (int b = first; b < past; ++b)
      for (std::size_t lane = 0; lane < width; lane += hn::Lanes(d))
        {
          const float *const block = &matrix.numbers[b * area + lane];
          const Floats       part  = hn::LoadU(d, x + matrix.columns[b] + lane);
          for (std::size_t r = 0; r < width; ++r)
            sums[r] = hn::MulAdd(hn::Load(d, block + r * width), part, sums[r]);
        }
    std::array<float, width> totals;
    for (std::size_t r = 0; r < width; ++r)
      totals[r] = hn::GetLane(hn::SumOfLanes(d, sums[r]));
    return totals;
  }

  /// Some lanes of blockᵀ · factors.
  HWY_INLINE Floats
  combine(const float *block, const std::array<Floats, width> &factors)
  {
    const Tag d;
    Floats    even = hn::Zero(d), odd = even;
    for (std::size_t r = 0; r < width; r += 2)
      {
        even = hn::MulAdd(hn::Load(d, block + r * width), factors[r], even);
        odd  = hn::MulAdd(hn::Load(d, block + (r + 1) * width), factors[r + 1], odd);
      }
    return hn::Add(even, odd);
  }

  HWY_INLINE std::array<Floats, width>
             spread(const float *x, const float sign)
  {
    std::array<Floats, width> each;
    for (std::size_t r = 0; r < width; ++r)
      each[r] = hn::Set(Tag(), sign * x[r]);
    return each;
  }

  /// y += blockᵀ · factors, for the blocks from @p first up to @p past.
  HWY_INLINE void
  add_transposed(const Blocks                    &matrix,
                 const int                        first,
                 const int                        past,
                 const std::array<Floats, width> &factors,
                 float                           *y)
  {
    const Tag          d;
    const float *const numbers = matrix.numbers.data();
    const int *const   columns = matrix.columns.data();
    for (int b = past - 1; b >= first; --b)
      for (std::size_t lane = 0; lane < width; lane += hn::Lanes(d))
        {
          float *const to = y + columns[b] + lane;
          hn::StoreU(hn::Add(hn::LoadU(d, to), combine(numbers + b * area + lane, factors)), d, to);
        }
  }

  /// In K. Smaller values become zero, since their products with the factor's least entries would
  /// soon be subnormal, which is slow.
  constexpr float least_value = 1e-15F;

  /// x = blockᵀ x, with zeros for what has all but decayed.
  HWY_INLINE void
  transform(const float *block, float *x)
  {
    const Tag  d;
    const auto factors = spread(x, 1);
    for (std::size_t lane = 0; lane < width; lane += hn::Lanes(d))
      {
        const Floats sum = combine(block + lane, factors);
        hn::StoreU(
          hn::IfThenZeroElse(hn::Lt(hn::Abs(sum), hn::Set(d, least_value)), sum), d, x + lane);
      }
  }

  void
  symmetric_kernel(const Blocks &matrix, const float *x, float *y)
  {
    for (std::size_t panel = 0; panel + 1 < matrix.starts.size(); ++panel)
      {
        const int  first = matrix.starts[panel], past = matrix.starts[panel + 1];
        const auto sums = row_sums(matrix, first, past, x);
        for (std::size_t r = 0; r < width; ++r)
          y[panel * width + r] += sums[r];
        add_transposed(matrix, first, past, spread(x + panel * width, 1), y);
      }
  }

  /// All @p vectors pass a panel while it is in the first cache, so further ones cost little.
  void
  solve_kernel(const Blocks &factor, const std::initializer_list<float *> vectors)
  {
    const std::size_t n_panels = factor.starts.size() - 1;
    for (std::size_t panel = 0; panel < n_panels; ++panel)
      for (float *const x : vectors)
        {
          const int  past = factor.starts[panel + 1];
          const auto sums = row_sums(factor, factor.starts[panel], past - 2, x);
          for (std::size_t r = 0; r < width; ++r)
            x[panel * width + r] -= sums[r];
          transform(&factor.numbers[(past - 1) * area], x + panel * width);
        }
    for (std::size_t panel = n_panels; panel-- > 0;)
      for (float *const x : vectors)
        {
          const int past = factor.starts[panel + 1];
          transform(&factor.numbers[(past - 2) * area], x + panel * width);
          add_transposed(factor, factor.starts[panel], past - 2, spread(x + panel * width, -1), x);
        }
  }

  void
  sparse_kernel(const SparseRows &matrix, const Dense<float> &x, Dense<float> &y)
  {
    const Tag          d;
    const std::size_t  stride = x.stride(), n_columns = x.columns();
    const float *const values  = matrix.values.data();
    const int *const   columns = matrix.columns.data();
    for (std::size_t row = 0; row < y.rows(); ++row)
      for (std::size_t lane = 0; lane < n_columns; lane += hn::Lanes(d))
        {
          const float *const first = x[0] + lane;
          const auto         add   = [&](const int at, const Floats sum) HWY_ATTR {
            return hn::MulAdd(
              hn::Set(d, values[at]), hn::Load(d, first + columns[at] * stride), sum);
          };
          Floats    s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0;
          int       at   = matrix.starts[row];
          const int past = matrix.starts[row + 1];
          for (; at + 3 < past; at += 4)
            {
              s0 = add(at, s0);
              s1 = add(at + 1, s1);
              s2 = add(at + 2, s2);
              s3 = add(at + 3, s3);
            }
          for (; at < past; ++at)
            s0 = add(at, s0);
          hn::Store(hn::Add(hn::Add(s0, s1), hn::Add(s2, s3)), d, y[row] + lane);
        }
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(product_kernel);
  HWY_EXPORT(symmetric_kernel);
  HWY_EXPORT(solve_kernel);
  HWY_EXPORT(sparse_kernel);

  void
  subtract_product(const double *a, const double *b, const int length, double *c)
  {
    HWY_DYNAMIC_DISPATCH(product_kernel)(a, b, length, c);
  }

  void
  SymmetricMatrix::add_product(const float *x, float *y) const
  {
    HWY_DYNAMIC_DISPATCH(symmetric_kernel)(blocks, x, y);
  }

  void
  BandFactor::solve(float *x) const
  {
    HWY_DYNAMIC_DISPATCH(solve_kernel)(blocks, {x});
  }

  void
  BandFactor::solve(float *x, float *y) const
  {
    HWY_DYNAMIC_DISPATCH(solve_kernel)(blocks, {x, y});
  }

  void
  SparseRows::multiply(const Dense<float> &x, Dense<float> &y) const
  {
    HWY_DYNAMIC_DISPATCH(sparse_kernel)(*this, x, y);
  }
} // namespace saiga
#endif
