#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/near_pulses.h>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analytic/near_pulses.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "base/float_power-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;
  using Table  = NearPulses::Table;
  using Tag    = hn::CappedTag<float, Table::lanes>;
  using Floats = hn::Vec<Tag>;

  /// Of the first @p count pulses.
  template <bool with_gradient>
  HWY_INLINE Sample
  sum_of(const Table &table, const std::size_t count, const Vec3 &point, const double time)
  {
    const Tag    d;
    const Floats x = hn::Set(d, float(point.x)), y = hn::Set(d, float(point.y)),
                 z = hn::Set(d, float(point.z)), coarse = hn::Set(d, float(time)),
                 fine = hn::Set(d, float(time - float(time)));
    Floats value = hn::Zero(d), gx = value, gy = value, gz = value, laplacian = value;
    for (std::size_t i = 0; i < count; i += hn::Lanes(d))
      {
        const float *const at =
          &table.numbers[i / Table::lanes * Table::lanes * Table::columns + i % Table::lanes];
        const auto column = [&](const std::size_t c) HWY_ATTR {
          return hn::Load(d, at + c * Table::lanes);
        };
        const Floats dx = hn::Sub(x, column(0)), dy = hn::Sub(y, column(1)),
                     dz        = hn::Sub(z, column(2)),
                     age       = hn::Add(hn::Sub(coarse, column(3)), hn::Sub(fine, column(4)));
        const Floats sharpness = hn::Div(hn::Set(d, 0.25F / table.diffusivity),
                                         hn::Add(hn::Max(age, hn::Zero(d)), column(5))),
                     exponent =
                       hn::Mul(sharpness, hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Mul(dz, dz))));
        const Floats field = hn::IfThenElseZero(
          hn::And(hn::FirstN(d, count - i), hn::Gt(sharpness, hn::Set(d, table.least_sharpness))),
          hn::Mul(hn::Mul(hn::Mul(column(6), sharpness), hn::Sqrt(sharpness)),
                  power_of_two_above(d, hn::Mul(exponent, hn::Set(d, -1 / ln2)), -40)));
        const Floats steep = hn::Mul(field, sharpness);
        value              = hn::Add(value, field);
        laplacian          = hn::MulAdd(steep, hn::Sub(exponent, hn::Set(d, 1.5F)), laplacian);
        if constexpr (with_gradient)
          {
            gx = hn::MulAdd(steep, dx, gx);
            gy = hn::MulAdd(steep, dy, gy);
            gz = hn::MulAdd(steep, dz, gz);
          }
      }
    const auto total = [&](const Floats lanes) HWY_ATTR {
      return double(hn::GetLane(hn::SumOfLanes(d, lanes)));
    };
    return {total(value),
            with_gradient ? Vec3{-2 * total(gx), -2 * total(gy), -2 * total(gz)} : Vec3(),
            4 * table.diffusivity * total(laplacian)};
  }

  Sample
  near_kernel(const Table      &table,
              const std::size_t count,
              const Vec3       &point,
              const double      time,
              const bool        with_gradient)
  {
    return with_gradient ? sum_of<true>(table, count, point, time) :
                           sum_of<false>(table, count, point, time);
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(near_kernel);

  NearPulses::NearPulses(std::vector<Pulse> pulses,
                         const Material    &material,
                         const Vec3        &center,
                         const double       most_variance)
    : center(center)
    , table{AlignedVector<float>((pulses.size() + Table::lanes - 1) / Table::lanes * Table::lanes *
                                   Table::columns,
                                 1),
            float(material.diffusivity()),
            float(0.5 / most_variance)}
  {
    std::stable_sort(
      pulses.begin(), pulses.end(), [](const Pulse &a, const Pulse &b) { return a.time < b.time; });
    firing_times.reserve(pulses.size());
    for (const Pulse &pulse : pulses)
      {
        const std::size_t i      = firing_times.size();
        const Vec3        offset = pulse.position - center;
        const double      time   = pulse.time - pulses.back().time;
        float            *to =
          &table.numbers[i / Table::lanes * Table::lanes * Table::columns + i % Table::lanes];
        for (const double number :
             {offset.x,
              offset.y,
              offset.z,
              time,
              time - float(time),
              head_start(pulse, material),
              2 * pulse.energy / (material.heat_capacity() * pi * std::sqrt(pi))})
          *std::exchange(to, to + Table::lanes) = float(number);
        firing_times.push_back(pulse.time);
      }
  }

  Sample
  NearPulses::sum(const Vec3  &point,
                  const double time,
                  const double fired,
                  const bool   with_gradient) const
  {
    const std::size_t count =
      std::upper_bound(firing_times.begin(), firing_times.end(), fired) - firing_times.begin();
    return count == 0 ? Sample() :
                        HWY_DYNAMIC_DISPATCH(near_kernel)(
                          table, count, point - center, time - firing_times.back(), with_gradient);
  }
} // namespace saiga
#endif
