#include <saiga/algebra/dense_products.h>

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/dense_products.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;
  /// Two vectors must fit into the padding of a row.
  using Tag     = hn::CappedTag<double, Dense<double>::padding / 2>;
  using Doubles = hn::Vec<Tag>;

  /// The sums of this many rows and their factors fit into the 16 registers of AVX2.
  constexpr std::size_t rows_at_once = 4;

  /// Some rows of the product, two vectors wide, summed in registers.
  template <std::size_t height>
  HWY_INLINE void
  product_tile(const Dense<double> &a,
               const Dense<double> &b,
               Dense<double>       &c,
               const std::size_t    row,
               const std::size_t    column)
  {
    const Tag                   d;
    std::array<Doubles, height> left, right;
    for (std::size_t i = 0; i < height; ++i)
      {
        left[i]  = hn::LoadU(d, c[row + i] + column);
        right[i] = hn::LoadU(d, c[row + i] + column + hn::Lanes(d));
      }
    for (std::size_t k = 0; k < a.rows(); ++k)
      {
        const Doubles first  = hn::LoadU(d, b[k] + column),
                      second = hn::LoadU(d, b[k] + column + hn::Lanes(d));
        for (std::size_t i = 0; i < height; ++i)
          {
            const Doubles factor = hn::Set(d, a[k][row + i]);
            left[i]              = hn::MulAdd(factor, first, left[i]);
            right[i]             = hn::MulAdd(factor, second, right[i]);
          }
      }
    for (std::size_t i = 0; i < height; ++i)
      {
        hn::StoreU(left[i], d, c[row + i] + column);
        hn::StoreU(right[i], d, c[row + i] + column + hn::Lanes(d));
      }
  }

  void
  product_kernel(const Dense<double> &a,
                 const Dense<double> &b,
                 Dense<double>       &c,
                 const bool           lower_only)
  {
    for (std::size_t column = 0; column < c.columns(); column += 2 * hn::Lanes(Tag()))
      {
        std::size_t row = lower_only ? column : 0;
        for (; row + rows_at_once <= c.rows(); row += rows_at_once)
          product_tile<rows_at_once>(a, b, c, row, column);
        for (; row < c.rows(); ++row)
          product_tile<1>(a, b, c, row, column);
      }
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(product_kernel);

  void
  add_transposed_product(const Dense<double> &a,
                         const Dense<double> &b,
                         Dense<double>       &c,
                         const bool           lower_only)
  {
    HWY_DYNAMIC_DISPATCH(product_kernel)(a, b, c, lower_only);
  }

} // namespace saiga
#endif
