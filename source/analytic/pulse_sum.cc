#include <saiga/analytic/point_batch.h>
#include <saiga/analytic/pulse_sum.h>
#include <saiga/scan/beam_profile.h>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analytic/pulse_sum.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn                = hwy::HWY_NAMESPACE;
  constexpr std::size_t lanes = internal::Tiles<6>::lanes;
  using Tag                   = hn::CappedTag<double, lanes>;
  using Doubles               = hn::Vec<Tag>;

  /// 2^x for x ≤ 0, to a relative 1e-11. It levels off at 2^-1000.
  HWY_INLINE Doubles
  power_of_two(Doubles x)
  {
    const Tag                     d;
    const hn::RebindToSigned<Tag> integers;
    x = hn::Max(x, hn::Set(d, -1000.));
    // Adding 1.5 · 2^52 rounds x, and leaves the biased exponent in the low bits.
    const Doubles magic = hn::Set(d, 6755399441055744. + 1023), shifted = hn::Add(x, magic);
    const Doubles r     = hn::Sub(x, hn::Sub(shifted, magic));
    const Doubles scale = hn::BitCast(d, hn::ShiftLeft<52>(hn::BitCast(integers, shifted)));

    // The Taylor series of exp(r ln 2), in pairs of terms so that they overlap in the pipeline.
    constexpr double ln2 = 0.693147180559945309;
    constexpr double c1 = ln2, c2 = c1 * ln2 / 2, c3 = c2 * ln2 / 3, c4 = c3 * ln2 / 4,
                     c5 = c4 * ln2 / 5, c6 = c5 * ln2 / 6, c7 = c6 * ln2 / 7, c8 = c7 * ln2 / 8,
                     c9  = c8 * ln2 / 9;
    const Doubles square = hn::Mul(r, r);
    Doubles       sum    = hn::MulAdd(r, hn::Set(d, c9), hn::Set(d, c8));
    sum                  = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c7), hn::Set(d, c6)));
    sum                  = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c5), hn::Set(d, c4)));
    sum                  = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c3), hn::Set(d, c2)));
    sum                  = hn::MulAdd(sum, square, hn::MulAdd(r, hn::Set(d, c1), hn::Set(d, 1.)));
    return hn::Mul(sum, scale);
  }

  constexpr double log2_e = 1.44269504088896341;

  template <std::size_t columns = 6>
  HWY_INLINE Doubles
  column(const double *tiles, const std::size_t row, const std::size_t number)
  {
    return hn::LoadU(Tag(), tiles + (row / lanes * columns + number) * lanes + row % lanes);
  }

  HWY_INLINE Doubles
  dot(const Doubles x,
      const Doubles y,
      const Doubles z,
      const Doubles a,
      const Doubles b,
      const Doubles c)
  {
    return hn::MulAdd(x, a, hn::MulAdd(y, b, hn::Mul(z, c)));
  }

  template <bool slopes>
  HWY_INLINE void
  sum_at_points(const Gaussians &fields, const PointBatch &points, double *result)
  {
    const Tag d;
    for (std::size_t i = 0; i < points.size(); i += hn::Lanes(d))
      {
        const double *const tiles = points.data();
        const Doubles x = column(tiles, i, 0), y = column(tiles, i, 1), z = column(tiles, i, 2);
        const Doubles a = column(tiles, i, 3), b = column(tiles, i, 4), c = column(tiles, i, 5);
        Doubles       sum = hn::Zero(d);
        for (const Gaussian &field : fields)
          {
            const Doubles dx   = hn::Sub(x, hn::Set(d, field.center.x)),
                          dy   = hn::Sub(y, hn::Set(d, field.center.y)),
                          dz   = hn::Sub(z, hn::Set(d, field.center.z));
            const Doubles bell = power_of_two(
              hn::Mul(dot(dx, dy, dz, dx, dy, dz), hn::Set(d, -log2_e * field.sharpness)));
            const Doubles factor = slopes ?
                                     hn::Mul(dot(dx, dy, dz, a, b, c),
                                             hn::Set(d, -2 * field.sharpness * field.amplitude)) :
                                     hn::Set(d, field.amplitude);
            sum                  = hn::MulAdd(bell, factor, sum);
          }
        hn::StoreU(sum, d, result + i);
      }
  }

  void
  values_kernel(const Gaussians &fields, const PointBatch &points, double *values)
  {
    sum_at_points<false>(fields, points, values);
  }

  void
  slopes_kernel(const Gaussians &fields, const PointBatch &points, double *slopes)
  {
    sum_at_points<true>(fields, points, slopes);
  }

  Sample
  pulses_kernel(const internal::Tiles<7> &rows,
                const double              diffusivity,
                const Vec3               &point,
                const double              time)
  {
    const Tag d;
    Doubles   value = hn::Zero(d), gx = value, gy = value, gz = value, laplacian = value;
    for (std::size_t i = 0; i < rows.size(); i += hn::Lanes(d))
      {
        const auto entry = [&](const std::size_t number) HWY_ATTR {
          return column<7>(rows.data(), i, number);
        };
        const Doubles dx  = hn::Sub(hn::Set(d, point.x), entry(0)),
                      dy  = hn::Sub(hn::Set(d, point.y), entry(1)),
                      dz  = hn::Sub(hn::Set(d, point.z), entry(2)),
                      age = hn::Sub(hn::Set(d, time), entry(3));

        // One division gives the sharpness in both directions.
        const Doubles wide   = hn::Add(hn::Max(age, hn::Zero(d)), entry(4)),
                      deep   = hn::Add(hn::Max(age, hn::Zero(d)), entry(5)),
                      both   = hn::Div(hn::Set(d, 0.25 / diffusivity), hn::Mul(wide, deep)),
                      across = hn::Mul(both, deep), down = hn::Mul(both, wide);
        const Doubles sideways = hn::Mul(across, hn::MulAdd(dx, dx, hn::Mul(dy, dy))),
                      downward = hn::Mul(down, hn::Mul(dz, dz));
        const Doubles field    = hn::IfThenElseZero(
          hn::Ge(age, hn::Set(d, -time_slack(time))),
          hn::Mul(hn::Mul(hn::Mul(entry(6), across), hn::Sqrt(down)),
                  power_of_two(hn::Mul(hn::Add(sideways, downward), hn::Set(d, -log2_e)))));

        const Doubles steep = hn::Mul(field, across), steep_down = hn::Mul(field, down);
        value = hn::Add(value, field);
        gx    = hn::MulAdd(steep, dx, gx);
        gy    = hn::MulAdd(steep, dy, gy);
        gz    = hn::MulAdd(steep_down, dz, gz);
        laplacian =
          hn::MulAdd(steep,
                     hn::Sub(sideways, hn::Set(d, 1.)),
                     hn::MulAdd(steep_down, hn::Sub(downward, hn::Set(d, 0.5)), laplacian));
      }
    const auto total = [&](const Doubles sums) HWY_ATTR {
      return hn::GetLane(hn::SumOfLanes(d, sums));
    };
    return {total(value),
            {-2 * total(gx), -2 * total(gy), -2 * total(gz)},
            4 * diffusivity * total(laplacian)};
  }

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
  HWY_EXPORT(pulses_kernel);
  HWY_EXPORT(target_name);

  void
  sum_values(const Gaussians &fields, const PointBatch &points, double *values)
  {
    HWY_DYNAMIC_DISPATCH(values_kernel)(fields, points, values);
  }

  void
  sum_slopes(const Gaussians &fields, const PointBatch &points, double *slopes)
  {
    HWY_DYNAMIC_DISPATCH(slopes_kernel)(fields, points, slopes);
  }

  PulseSum::PulseSum(const std::vector<Pulse> &pulses, const Material &material)
    : diffusivity(material.diffusivity())
  {
    std::vector<Pulse> spots;
    spots.reserve(pulses.size());
    for (const Pulse &pulse : pulses)
      append_spots(pulse, 0, spots);

    rows.reserve(spots.size());
    for (const Pulse &spot : spots)
      rows.add({spot.position.x,
                spot.position.y,
                spot.position.z,
                spot.time,
                head_start(spot, material),
                head_start(depth_of(spot), material),
                2 * spot.energy / (material.heat_capacity() * pi * std::sqrt(pi))},
               6);
  }

  Sample
  PulseSum::at(const Vec3 &point, const double time) const
  {
    return HWY_DYNAMIC_DISPATCH(pulses_kernel)(rows, diffusivity, point, time);
  }

  const char *
  vector_instructions()
  {
    return HWY_DYNAMIC_DISPATCH(target_name)();
  }
} // namespace saiga
#endif
