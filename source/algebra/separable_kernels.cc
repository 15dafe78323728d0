#include "separable_kernels.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/separable_kernels.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::separable_kernels::HWY_NAMESPACE
{
  namespace hn                   = hwy::HWY_NAMESPACE;
  constexpr std::ptrdiff_t lanes = SeparableFactor::lanes;
  using Tag                      = hn::CappedTag<float, lanes>;
  using Floats                   = hn::Vec<Tag>;

  /// In K. Smaller values become zero, since their products would soon be subnormal, which is slow.
  HWY_INLINE Floats
  flushed(const Floats values)
  {
    constexpr float least_value = 1e-15F;
    return hn::IfThenZeroElse(hn::Lt(hn::Abs(values), hn::Set(Tag(), least_value)), values);
  }

  /// The sum of the products of @p count vectors each of @p a and @p b, which lie so many numbers
  /// apart. The last of @p b is needed last.
  template <typename D, typename Number>
  HWY_INLINE hn::Vec<D>
  dot(const D d, const Number *a, const Number *b, const std::ptrdiff_t b_stride, int count)
  {
    const auto add = [&](const hn::Vec<D> sum) HWY_ATTR {
      const auto more = hn::MulAdd(hn::Load(d, a), hn::Load(d, b), sum);
      a += lanes;
      b += b_stride;
      return more;
    };
    auto s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0;
    for (; count > 4; count -= 4)
      {
        s0 = add(s0);
        s1 = add(s1);
        s2 = add(s2);
        s3 = add(s3);
      }
    s0 = hn::Add(hn::Add(s0, s1), hn::Add(s2, s3));
    for (; count > 0; --count)
      s0 = add(s0);
    return s0;
  }

  void
  gather(const float *const  x,
         const int          *places,
         const int           stride,
         const int           n_rows,
         const int           count,
         const Dense<float> &matrix,
         Dense<float>       &to)
  {
    const Tag          d;
    const std::size_t  width = matrix.stride(), columns = matrix.columns();
    const float *const numbers = matrix[0];
    float             *sums    = to[0];
    for (int row = 0; row < n_rows; ++row, places += stride, sums += width)
      for (std::size_t lane = 0; lane < columns; lane += hn::Lanes(d))
        {
          Floats sum = hn::Zero(d);
          for (int k = 0; k < count; ++k)
            sum =
              hn::MulAdd(hn::Set(d, x[places[k]]), hn::Load(d, numbers + k * width + lane), sum);
          hn::Store(flushed(sum), d, sums + lane);
        }
  }

  void
  factorize(const std::vector<int> &starts, double *const entries)
  {
    const hn::CappedTag<double, lanes> d;
    for (std::size_t lane = 0; lane < std::size_t(lanes); lane += hn::Lanes(d))
      for (int i = 0; i + 1 < int(starts.size()); ++i)
        {
          const auto at = [&](const int row, const int column) {
            return entries + (starts[row + 1] - 1 - row + column) * lanes + lane;
          };
          const auto first_of = [&](const int row) {
            return row + 1 - (starts[row + 1] - starts[row]);
          };

          // The row holds L D at first.
          for (int j = first_of(i); j < i; ++j)
            {
              const int from = std::max(first_of(i), first_of(j));
              hn::Store(
                hn::Sub(hn::Load(d, at(i, j)), dot(d, at(j, from), at(i, from), lanes, j - from)),
                d,
                at(i, j));
            }
          auto diagonal = hn::Load(d, at(i, i));
          for (int j = first_of(i); j < i; ++j)
            {
              const auto scaled = hn::Load(d, at(i, j)),
                         entry  = hn::Mul(scaled, hn::Load(d, at(j, j)));
              diagonal          = hn::NegMulAdd(scaled, entry, diagonal);
              hn::Store(entry, d, at(i, j));
            }
          hn::Store(hn::Div(hn::Set(d, 1), diagonal), d, at(i, i));
        }
  }

  void
  solve(const std::vector<int> &starts,
        const float *const      entries,
        const std::size_t       first,
        Dense<float>           &x)
  {
    const Tag  d;
    const int  n      = int(starts.size()) - 1;
    const auto stride = std::ptrdiff_t(x.stride());
    for (std::size_t lane = 0; lane < std::size_t(lanes); lane += hn::Lanes(d))
      {
        float *const values = x[0] + first + lane;
        for (int i = 0; i < n; ++i)
          {
            const int    count = starts[i + 1] - starts[i] - 1;
            float *const value = values + i * stride;
            hn::Store(
              flushed(hn::Sub(
                hn::Load(d, value),
                dot(d, entries + starts[i] * lanes + lane, value - count * stride, stride, count))),
              d,
              value);
          }
        for (int i = 0; i < n; ++i)
          hn::Store(hn::Mul(hn::Load(d, values + i * stride),
                            hn::Load(d, entries + (starts[i + 1] - 1) * lanes + lane)),
                    d,
                    values + i * stride);
        for (int i = n - 1; i > 0; --i)
          {
            float       *value = values + i * stride;
            const Floats known = flushed(hn::Load(d, value));
            const float *entry = entries + (starts[i + 1] - 1) * lanes + lane;
            for (int count = starts[i + 1] - starts[i] - 1; count > 0; --count)
              {
                value -= stride;
                entry -= lanes;
                hn::Store(hn::NegMulAdd(hn::Load(d, entry), known, hn::Load(d, value)), d, value);
              }
          }
      }
  }

  Kernels
  own_kernels()
  {
    return {gather, factorize, solve};
  }
} // namespace saiga::separable_kernels::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga::separable_kernels
{
  HWY_EXPORT(own_kernels);

  const Kernels &
  kernels()
  {
    static const Kernels best = HWY_DYNAMIC_DISPATCH(own_kernels)();
    return best;
  }
} // namespace saiga::separable_kernels
#endif
