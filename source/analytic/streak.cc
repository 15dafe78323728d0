#include <saiga/analytic/streak.h>
#include <saiga/base/gauss.h>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analytic/streak.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "base/float_power-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;

  /// 14 Gauss points and the two ends of a streak fill one of the widest vectors of floats.
  constexpr std::size_t n_points = 16;

  /// Gauss points on [0, 1], and then its two ends, which have no weight but a sign.
  struct AgeRule
  {
    AgeRule()
    {
      std::size_t i = 0;
      for (const GaussPoint &point : gauss_rule(n_points - 2))
        {
          x[i]        = float(point.x);
          weight[i++] = float(point.weight);
        }
      is_youngest[i] = x[i + 1] = is_oldest[i + 1] = 1;
    }

    std::array<float, n_points> x{}, weight{}, is_youngest{}, is_oldest{};
  };

  /// The variable is the fourth root of the age with its lesser head start, which resolves both the
  /// spot and the trail. The field moves with the beam and changes only at its two ends: that gives
  /// the rate without cancellation.
  Sample
  streak_kernel(const Streak &streak, const double diffusivity, const double heat_capacity)
  {
    // A field counts as zero below 2 to this power, 1e-12 of its peak. Single precision would lose
    // it in the sum.
    constexpr float least_power = -40;

    static const AgeRule                 rule;
    const hn::CappedTag<float, n_points> d;
    const auto                           all = [&](const double value) HWY_ATTR {
      return hn::Set(d, float(value));
    };
    const double head   = streak.head_start + std::min(streak.extra_head_start, 0.),
                 low    = std::sqrt(std::sqrt(streak.youngest + head)),
                 length = std::sqrt(std::sqrt(streak.oldest + head)) - low;
    const Vec3 &v = streak.velocity, offset = streak.offset - head * v;

    auto value = hn::Zero(d), gx = value, gy = value, gz = value, ends = value;
    for (std::size_t i = 0; i < n_points; i += hn::Lanes(d))
      {
        const auto root   = hn::MulAdd(hn::LoadU(d, &rule.x[i]), all(length), all(low)),
                   square = hn::Mul(root, root), age = hn::Mul(square, square),
                   deep    = streak.extra_head_start > 0 ?
                               hn::Sqrt(hn::Add(age, all(streak.extra_head_start))) :
                               square,
                   inverse = hn::Div(all(1), deep), down = hn::Mul(inverse, inverse),
                   across = streak.extra_head_start == 0 ?
                              down :
                              hn::Div(all(1), hn::Add(age, all(streak.head_start - head)));
        const auto dx     = hn::MulAdd(age, all(v.x), all(offset.x)),
                   dy = hn::MulAdd(age, all(v.y), all(offset.y)), dz = all(offset.z);
        const auto exponent = hn::Mul(
          all(-1 / (4 * diffusivity * ln2)),
          hn::MulAdd(across, hn::MulAdd(dx, dx, hn::Mul(dy, dy)), hn::Mul(down, hn::Mul(dz, dz))));
        const auto field = hn::Mul(hn::Mul(across, inverse),
                                   power_of_two_above(d, exponent, least_power)),
                   share =
                     hn::Mul(hn::Mul(field, hn::LoadU(d, &rule.weight[i])), hn::Mul(root, square)),
                   steep = hn::Mul(share, across);
        value            = hn::Add(value, share);
        gx               = hn::MulAdd(steep, dx, gx);
        gy               = hn::MulAdd(steep, dy, gy);
        gz               = hn::MulAdd(hn::Mul(share, down), dz, gz);
        ends             = hn::MulAdd(field,
                          hn::MulAdd(all(streak.youngest > 0 ? -1 : 0),
                                     hn::LoadU(d, &rule.is_youngest[i]),
                                     hn::LoadU(d, &rule.is_oldest[i])),
                          ends);
      }

    const double area     = 4 * pi * diffusivity,
                 strength = 2 * streak.power / (heat_capacity * area * std::sqrt(area));
    const auto total      = [&](const auto lanes) HWY_ATTR {
      return strength * hn::GetLane(hn::SumOfLanes(d, lanes));
    };
    const Vec3 gradient = -2 * length / diffusivity * Vec3{total(gx), total(gy), total(gz)};
    return {4 * length * total(value), gradient, total(ends) - dot(v, gradient)};
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(streak_kernel);

  Sample
  field_of(const Streak &streak, const Material &material)
  {
    return HWY_DYNAMIC_DISPATCH(streak_kernel)(
      streak, material.diffusivity(), material.heat_capacity());
  }
} // namespace saiga
#endif
