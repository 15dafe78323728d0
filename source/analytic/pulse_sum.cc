#include <saiga/analytic/gaussian_sums.h>
#include <saiga/analytic/near_pulses.h>
#include <saiga/scan/beam_profile.h>

#include <utility>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analytic/pulse_sum.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "base/float_power-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;
  template <typename Number>
  using Tag = hn::CappedTag<Number, PulseTable<Number>::lanes>;
  template <typename Number>
  using Lanes = hn::Vec<Tag<Number>>;

  constexpr double ln_two = 0.693147180559945309;

  /// 2^x for x ≤ 0, to a relative 1e-11. It levels off at 2^-1000.
  HWY_INLINE Lanes<double>
             power_of_two(Lanes<double> x)
  {
    const Tag<double>                     d;
    const hn::RebindToSigned<Tag<double>> integers;
    x = hn::Max(x, hn::Set(d, -1000.));
    // Adding 1.5 · 2^52 rounds x, and leaves the biased exponent in the low bits.
    const auto magic = hn::Set(d, 6755399441055744. + 1023), shifted = hn::Add(x, magic);
    const auto r     = hn::Sub(x, hn::Sub(shifted, magic));
    const auto scale = hn::BitCast(d, hn::ShiftLeft<52>(hn::BitCast(integers, shifted)));

    // The Taylor series of exp(r ln 2), in pairs of terms so that they overlap in the pipeline.
    constexpr double c1 = ln_two, c2 = c1 * ln_two / 2, c3 = c2 * ln_two / 3, c4 = c3 * ln_two / 4,
                     c5 = c4 * ln_two / 5, c6 = c5 * ln_two / 6, c7 = c6 * ln_two / 7,
                     c8 = c7 * ln_two / 8, c9 = c8 * ln_two / 9;
    const auto square = hn::Mul(r, r);
    auto       sum    = hn::MulAdd(r, hn::Set(d, c9), hn::Set(d, c8));
    sum               = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c7), hn::Set(d, c6)));
    sum               = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c5), hn::Set(d, c4)));
    sum               = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c3), hn::Set(d, c2)));
    sum               = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c1), hn::Set(d, 1.)));
    return hn::Mul(sum, scale);
  }

  /// 2^x for x ≤ 0. It is zero below 1e-12, which single precision would lose in a sum.
  HWY_INLINE Lanes<float>
             power_of_two(const Lanes<float> x)
  {
    return power_of_two_above(Tag<float>(), x, -40);
  }

  /// With @p slopes, of the gradient times each point's vector.
  template <bool slopes>
  std::vector<double>
  sum_at_points(const Gaussians &fields, const std::vector<Vec3> &points, const Vec3 *vectors)
  {
    const Tag<double>   d;
    std::vector<double> sums(points.size() + hn::Lanes(d));
    for (std::size_t i = 0; i < points.size(); i += hn::Lanes(d))
      {
        const auto load = [&](const Vec3 *all, const int axis) HWY_ATTR {
          std::array<double, PulseTable<double>::lanes> numbers{};
          for (std::size_t k = 0; k < hn::Lanes(d) && i + k < points.size(); ++k)
            numbers[k] = all[i + k][axis];
          return hn::LoadU(d, numbers.data());
        };
        const Vec3 *const along = slopes ? vectors : points.data();
        const auto        x = load(points.data(), 0), y = load(points.data(), 1),
                   z = load(points.data(), 2), a = load(along, 0), b = load(along, 1),
                   c = load(along, 2);
        auto sum     = hn::Zero(d);
        for (const Gaussian &field : fields)
          {
            const auto dx     = hn::Sub(x, hn::Set(d, field.center.x)),
                       dy     = hn::Sub(y, hn::Set(d, field.center.y)),
                       dz     = hn::Sub(z, hn::Set(d, field.center.z)),
                       square = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Mul(dz, dz))),
                       bell =
                         power_of_two(hn::Mul(square, hn::Set(d, -1 / ln_two * field.sharpness)));
            const auto factor = slopes ?
                                  hn::Mul(hn::MulAdd(dx, a, hn::MulAdd(dy, b, hn::Mul(dz, c))),
                                          hn::Set(d, -2 * field.sharpness * field.amplitude)) :
                                  hn::Set(d, field.amplitude);
            sum               = hn::MulAdd(bell, factor, sum);
          }
        hn::StoreU(sum, d, &sums[i]);
      }
    sums.resize(points.size());
    return sums;
  }

  /// Of the first @p count pulses.
  template <bool with_gradient, bool is_round, typename Number>
  HWY_INLINE Sample
  sum_of(const PulseTable<Number> &table,
         const std::size_t         count,
         const Vec3               &point,
         const double              time)
  {
    const Tag<Number> d;
    const auto        all = [&](const double number) HWY_ATTR {
      return hn::Set(d, Number(number));
    };
    const auto column = [&](const std::size_t i, const std::size_t c) HWY_ATTR {
      return hn::Load(d, &table.numbers[table.index(i, c)]);
    };
    const auto x = all(point.x), y = all(point.y), z = all(point.z), coarse = all(time),
               fine    = all(time - Number(time)),
               quarter = hn::Set(d, Number(0.25) / table.diffusivity),
               least   = hn::Set(d, table.least_sharpness);
    auto value = hn::Zero(d), gx = value, gy = value, gz = value, laplacian = value;

    // The pulses go through two loops, so many at a time that what passes between the loops stays
    // in the cache. One loop would be a chain of dependent operations too long for the processor to
    // overlap.
    constexpr std::size_t                 batch = 256;
    alignas(64) std::array<Number, batch> sharpnesses, verticals, exponents, peaks;
    for (std::size_t first = 0; first < count; first += batch)
      {
        const std::size_t n = std::min(batch, count - first);
        for (std::size_t k = 0, i = first; k < n; k += hn::Lanes(d), i += hn::Lanes(d))
          {
            const auto dx = hn::Sub(x, column(i, 0)), dy = hn::Sub(y, column(i, 1)),
                       dz  = hn::Sub(z, column(i, 2)),
                       age = hn::Add(hn::Sub(coarse, column(i, 3)), hn::Sub(fine, column(i, 4)));
            const auto sharpness_by = [&](const std::size_t c) HWY_ATTR {
              return hn::Div(quarter, hn::Add(hn::Max(age, hn::Zero(d)), column(i, c)));
            };
            const auto sharpness = sharpness_by(5),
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
              hn::IfThenElseZero(hn::Gt(vertical, least),
                                 hn::Mul(hn::Mul(column(i, 6), sharpness), hn::Sqrt(vertical))),
              d,
              &peaks[k]);
          }
        const std::size_t last = (n - 1) / hn::Lanes(d) * hn::Lanes(d);
        hn::Store(
          hn::IfThenElseZero(hn::FirstN(d, n - last), hn::Load(d, &peaks[last])), d, &peaks[last]);

        for (std::size_t k = 0, i = first; k < n; k += hn::Lanes(d), i += hn::Lanes(d))
          {
            const auto exponent = hn::Load(d, &exponents[k]),
                       field    = hn::Mul(hn::Load(d, &peaks[k]),
                                       power_of_two(hn::Mul(exponent, all(-1 / ln_two)))),
                       steep    = hn::Mul(field, hn::Load(d, &sharpnesses[k]));
            value               = hn::Add(value, field);
            laplacian           = hn::MulAdd(steep, hn::Sub(exponent, all(1.5)), laplacian);
            auto steep_down     = steep;
            if constexpr (!is_round)
              {
                // The line above has taken the term of z with the sideways sharpness.
                const auto vertical = hn::Load(d, &verticals[k]), dz = hn::Sub(z, column(i, 2));
                steep_down = hn::Mul(field, vertical);
                laplacian  = hn::MulAdd(hn::Sub(steep_down, steep),
                                       hn::MulSub(hn::Mul(dz, dz), vertical, all(0.5)),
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
    const auto total = [&](const auto lanes) HWY_ATTR {
      return double(hn::GetLane(hn::SumOfLanes(d, lanes)));
    };
    return {total(value),
            with_gradient ? Vec3{-2 * total(gx), -2 * total(gy), -2 * total(gz)} : Vec3(),
            4 * table.diffusivity * total(laplacian)};
  }

  template <typename Number>
  Sample
  sum_at_point(const PulseTable<Number> &table,
               const std::size_t         count,
               const Vec3               &point,
               const double              time,
               const bool                with_gradient)
  {
    if (table.is_round)
      return with_gradient ? sum_of<true, true>(table, count, point, time) :
                             sum_of<false, true>(table, count, point, time);
    return with_gradient ? sum_of<true, false>(table, count, point, time) :
                           sum_of<false, false>(table, count, point, time);
  }

  // Highway exports no templates.
  constexpr auto &values_kernel = sum_at_points<false>, &slopes_kernel = sum_at_points<true>;
  constexpr auto &float_kernel  = sum_at_point<float>;
  constexpr auto &double_kernel = sum_at_point<double>;

  const char *
  target_name()
  {
    return hwy::TargetName(HWY_TARGET);
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(values_kernel);
  HWY_EXPORT(slopes_kernel);
  HWY_EXPORT(float_kernel);
  HWY_EXPORT(double_kernel);
  HWY_EXPORT(target_name);

  std::vector<double>
  sum_values(const Gaussians &fields, const std::vector<Vec3> &points)
  {
    return HWY_DYNAMIC_DISPATCH(values_kernel)(fields, points, nullptr);
  }

  std::vector<double>
  sum_slopes(const Gaussians         &fields,
             const std::vector<Vec3> &points,
             const std::vector<Vec3> &vectors)
  {
    return HWY_DYNAMIC_DISPATCH(slopes_kernel)(fields, points, vectors.data());
  }

  template <typename Number>
  PulseTable<Number>::PulseTable(std::vector<Pulse> pulses,
                                 const Material    &material,
                                 const Vec3        &center,
                                 const double       most_variance)
    : numbers((pulses.size() + lanes - 1) / lanes * lanes * columns, 1)
    , diffusivity(Number(material.diffusivity()))
    , least_sharpness(Number(0.5 / most_variance))
    , center(center)
  {
    std::stable_sort(
      pulses.begin(), pulses.end(), [](const Pulse &a, const Pulse &b) { return a.time < b.time; });
    if (std::is_same_v<Number, float> && !pulses.empty())
      epoch = pulses.back().time;
    firing_times.reserve(pulses.size());
    for (const Pulse &pulse : pulses)
      {
        const Vec3   offset = pulse.position - center;
        const double time   = pulse.time - epoch;
        Number      *to     = &numbers[index(firing_times.size(), 0)];
        for (const double number :
             {offset.x,
              offset.y,
              offset.z,
              time,
              time - Number(time),
              head_start(pulse, material),
              2 * pulse.energy / (material.heat_capacity() * pi * std::sqrt(pi)),
              head_start(depth_of(pulse), material)})
          *std::exchange(to, to + lanes) = Number(number);
        firing_times.push_back(pulse.time);
        is_round = is_round && depth_of(pulse) == pulse.spot_radius;
      }
  }

  template <typename Number>
  Sample
  PulseTable<Number>::sum(const Vec3  &point,
                          const double time,
                          const double fired,
                          const bool   with_gradient) const
  {
    const std::size_t count =
      std::upper_bound(firing_times.begin(), firing_times.end(), fired) - firing_times.begin();
    if (count == 0)
      return {};
    if constexpr (std::is_same_v<Number, float>)
      return HWY_DYNAMIC_DISPATCH(float_kernel)(
        *this, count, point - center, time - epoch, with_gradient);
    else
      return HWY_DYNAMIC_DISPATCH(double_kernel)(
        *this, count, point - center, time - epoch, with_gradient);
  }

  template class PulseTable<float>;

  PulseSum::PulseSum(const std::vector<Pulse> &pulses, const Material &material)
  {
    std::vector<Pulse> spots;
    for (const Pulse &pulse : pulses)
      append_spots(pulse, 0, spots);
    table =
      std::make_shared<const PulseTable<double>>(std::move(spots), material, Vec3(), infinity);
  }

  Sample
  PulseSum::at(const Vec3 &point, const double time) const
  {
    return table ? table->sum(point, time, time + time_slack(time), true) : Sample();
  }

  const char *
  vector_instructions()
  {
    return HWY_DYNAMIC_DISPATCH(target_name)();
  }
} // namespace saiga
#endif
