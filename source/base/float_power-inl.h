// Highway includes this file once for each instruction set.
#if defined(SAIGA_FLOAT_POWER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SAIGA_FLOAT_POWER_INL_H
#undef SAIGA_FLOAT_POWER_INL_H
#else
#define SAIGA_FLOAT_POWER_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  constexpr float ln2 = 0.693147180559945309F;

  /// 2^x for x ≤ 0 or zero where x is not above @p least. The @p degree 6 gives about seven digits,
  /// and 4 gives four.
  template <int degree = 6, typename Tag>
  HWY_INLINE hwy::HWY_NAMESPACE::Vec<Tag>
  power_of_two_above(const Tag d, const hwy::HWY_NAMESPACE::Vec<Tag> x, const float least)
  {
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::RebindToSigned<Tag> integers;

    // Adding 1.5 · 2^23 rounds x, and leaves the biased exponent in the low bits.
    const auto magic = hn::Set(d, 12582912.F + 127), shifted = hn::Add(x, magic);
    const auto r     = hn::Sub(x, hn::Sub(shifted, magic));
    const auto scale = hn::BitCast(d, hn::ShiftLeft<23>(hn::BitCast(integers, shifted)));

    constexpr float c2 = ln2 * ln2 / 2, c3 = c2 * ln2 / 3, c4 = c3 * ln2 / 4, c5 = c4 * ln2 / 5,
                    c6 = c5 * ln2 / 6;
    static_assert(degree == 4 || degree == 6);
    auto sum = hn::Set(d, c4);
    if constexpr (degree == 6)
      sum = hn::MulAdd(hn::MulAdd(hn::Set(d, c6), r, hn::Set(d, c5)), r, sum);
    for (const float c : {c3, c2, ln2, 1.F})
      sum = hn::MulAdd(sum, r, hn::Set(d, c));
    return hn::Mul(sum, hn::IfThenElseZero(hn::Gt(x, hn::Set(d, least)), scale));
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();
#endif
