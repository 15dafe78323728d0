#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/near_pulses.h>

#include <utility>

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
  template <bool with_gradient, bool is_round>
  HWY_INLINE Sample
  sum_of(const Table &table, const std::size_t count, const Vec3 &point, const double time)
  {
    // A field counts as zero below 2 to this power, 1e-12 of its peak. Single precision would lose
    // it in the sum.
    constexpr float least_power = -40;

    const Tag    d;
    const Floats x = hn::Set(d, float(point.x)), y = hn::Set(d, float(point.y)),
                 z = hn::Set(d, float(point.z)), coarse = hn::Set(d, float(time)),
                 fine = hn::Set(d, float(time - float(time)));
    Floats     value = hn::Zero(d), gx = value, gy = value, gz = value, laplacian = value;
    const auto column = [&](const std::size_t i, const std::size_t c) HWY_ATTR {
      return hn::Load(
        d,
        &table.numbers[(i / Table::lanes * Table::columns + c) * Table::lanes + i % Table::lanes]);
    };

    // The pulses go through two loops, so many at a time that what passes between the loops stays
    // in the cache. One loop would be a chain of dependent operations too long for the processor to
    // overlap.
    constexpr std::size_t                batch = 256;
    alignas(64) std::array<float, batch> sharpnesses, verticals, exponents, peaks;
    for (std::size_t first = 0; first < count; first += batch)
      {
        const std::size_t n = std::min(batch, count - first);
        for (std::size_t k = 0, i = first; k < n; k += hn::Lanes(d), i += hn::Lanes(d))
          {
            const Floats dx = hn::Sub(x, column(i, 0)), dy = hn::Sub(y, column(i, 1)),
                         dz  = hn::Sub(z, column(i, 2)),
                         age = hn::Add(hn::Sub(coarse, column(i, 3)), hn::Sub(fine, column(i, 4)));
            const auto sharpness_by = [&](const std::size_t c) HWY_ATTR {
              return hn::Div(hn::Set(d, 0.25F / table.diffusivity),
                             hn::Add(hn::Max(age, hn::Zero(d)), column(i, c)));
            };
            const Floats sharpness = sharpness_by(5),
                         vertical  = is_round ? sharpness : sharpness_by(7);
            hn::Store(sharpness, d, &sharpnesses[k]);
            if constexpr (!is_round)
              hn::Store(vertical, d, &verticals[k]);
            hn::Store(hn::MulAdd(sharpness,
                                 hn::MulAdd(dx, dx, hn::Mul(dy, dy)),
                                 hn::Mul(hn::Mul(dz, dz), vertical)),
                      d,
                      &exponents[k]);
            hn::Store(
              hn::IfThenElseZero(hn::Gt(vertical, hn::Set(d, table.least_sharpness)),
                                 hn::Mul(hn::Mul(column(i, 6), sharpness), hn::Sqrt(vertical))),
              d,
              &peaks[k]);
          }
        const std::size_t last = (n - 1) / hn::Lanes(d) * hn::Lanes(d);
        hn::Store(
          hn::IfThenElseZero(hn::FirstN(d, n - last), hn::Load(d, &peaks[last])), d, &peaks[last]);

        for (std::size_t k = 0, i = first; k < n; k += hn::Lanes(d), i += hn::Lanes(d))
          {
            const Floats exponent = hn::Load(d, &exponents[k]),
                         field =
                           hn::Mul(hn::Load(d, &peaks[k]),
                                   power_of_two_above(
                                     d, hn::Mul(exponent, hn::Set(d, -1 / ln2)), least_power)),
                         steep = hn::Mul(field, hn::Load(d, &sharpnesses[k]));
            value              = hn::Add(value, field);
            laplacian          = hn::MulAdd(steep, hn::Sub(exponent, hn::Set(d, 1.5F)), laplacian);
            Floats steep_down  = steep;
            if constexpr (!is_round)
              {
                // The line above has taken the term of z with the sideways sharpness.
                const Floats vertical = hn::Load(d, &verticals[k]), dz = hn::Sub(z, column(i, 2));
                steep_down = hn::Mul(field, vertical);
                laplacian  = hn::MulAdd(hn::Sub(steep_down, steep),
                                       hn::MulSub(hn::Mul(dz, dz), vertical, hn::Set(d, 0.5F)),
                                       laplacian);
              }
            if constexpr (with_gradient)
              {
                gx = hn::MulAdd(steep, hn::Sub(x, column(i, 0)), gx);
                gy = hn::MulAdd(steep, hn::Sub(y, column(i, 1)), gy);
                gz = hn::MulAdd(steep_down, hn::Sub(z, column(i, 2)), gz);
              }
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
    if (table.is_round)
      return with_gradient ? sum_of<true, true>(table, count, point, time) :
                             sum_of<false, true>(table, count, point, time);
    return with_gradient ? sum_of<true, false>(table, count, point, time) :
                           sum_of<false, false>(table, count, point, time);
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
              2 * pulse.energy / (material.heat_capacity() * pi * std::sqrt(pi)),
              head_start(depth_of(pulse), material)})
          *std::exchange(to, to + Table::lanes) = float(number);
        firing_times.push_back(pulse.time);
        table.is_round = table.is_round && depth_of(pulse) == pulse.spot_radius;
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
