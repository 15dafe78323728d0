#include "flux_fields.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "windows/loads/flux_kernel.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "base/float_power-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;
  using Tag    = hn::CappedTag<float, Dense<float>::padding>;
  using Floats = hn::Vec<Tag>;

  constexpr std::size_t padding = Dense<float>::padding;

  /// Adds the flux at @p count of a tile's @p points to the two rows of each field's step, and
  /// marks those steps.
  template <std::size_t count, Integrand integrand>
  HWY_INLINE void
  add_fluxes(const TileFlux     &tile,
             const float        *points,
             float *HWY_RESTRICT fluxes,
             int *HWY_RESTRICT   is_used)
  {
    // The exponential counts as zero below 2 to this power.
    constexpr float least_power = -30;
    constexpr int   degree      = integrand == Integrand::rough_flux ? 4 : 6;

    const std::size_t      stride = tile.quadrature.points.stride();
    const double           unit   = tile.unit;
    const FluxField *const fields = tile.fields.data();

    const Tag                                           d;
    alignas(64) std::array<std::array<float, count>, 3> places, areas;
    for (int axis = 0; axis < 3; ++axis)
      for (std::size_t q = 0; q < count; ++q)
        {
          places[axis][q] = points[axis * stride + q] * float(unit) + float(tile.center[axis]);
          areas[axis][q]  = points[(3 + axis) * stride + q] * float(1 / unit);
        }

    for (const int number : tile.some)
      {
        const FluxField field = fields[number];
        is_used[field.step]   = 1;
        for (std::size_t q = 0; q < count; q += hn::Lanes(d))
          {
            const auto offset = [&](const int axis) HWY_ATTR {
              return hn::Sub(hn::Load(d, &places[axis][q]), hn::Set(d, field.center[axis]));
            };
            const auto area = [&](const int axis) HWY_ATTR {
              return hn::Load(d, &areas[axis][q]);
            };
            const Floats x = offset(0), y = offset(1), z = offset(2),
                         down   = hn::Mul(z, hn::Set(d, field.flatness));
            const Floats square = hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, down))),
                         along =
                           integrand == Integrand::value ?
                             hn::Mul(area(0), hn::Set(d, float(0.5 / unit) / field.sharpness)) :
                             hn::MulAdd(x, area(0), hn::MulAdd(y, area(1), hn::Mul(down, area(2)))),
                         flux  = hn::Mul(along,
                                        power_of_two_above<degree>(
                                          d,
                                          hn::Mul(square, hn::Set(d, -1 / ln2 * field.sharpness)),
                                          least_power));
            float *const first = fluxes + 2 * stride * field.step + q, *const second =
                                                                         first + stride;
            hn::Store(hn::MulAdd(flux, hn::Set(d, field.weights[0]), hn::Load(d, first)), d, first);
            hn::Store(
              hn::MulAdd(flux, hn::Set(d, field.weights[1]), hn::Load(d, second)), d, second);
          }
      }
  }

  /// Adds two rows of fluxes, times the functions, to two rows of loads.
  HWY_INLINE void
  add_tested(const float        *first,
             const float        *second,
             const Dense<float> &shapes,
             float              *to_first,
             float              *to_second)
  {
    const Tag         d;
    const std::size_t stride = shapes.stride(), n = shapes.rows();
    for (std::size_t f = 0; f < stride; f += hn::Lanes(d))
      {
        std::array<Floats, 4> sums{
          hn::Load(d, to_first + f), hn::Load(d, to_second + f), hn::Zero(d), hn::Zero(d)};
        const float *const column = shapes[0] + f;
        for (std::size_t q = 0; q < n; q += 2)
          {
            // The flux in the padding is zero.
            const Floats even = hn::Load(d, column + q * stride),
                         odd  = hn::Load(d, column + std::min(q + 1, n - 1) * stride);
            sums[0]           = hn::MulAdd(even, hn::Set(d, first[q]), sums[0]);
            sums[1]           = hn::MulAdd(even, hn::Set(d, second[q]), sums[1]);
            sums[2]           = hn::MulAdd(odd, hn::Set(d, first[q + 1]), sums[2]);
            sums[3]           = hn::MulAdd(odd, hn::Set(d, second[q + 1]), sums[3]);
          }
        hn::Store(hn::Add(sums[0], sums[2]), d, to_first + f);
        hn::Store(hn::Add(sums[1], sums[3]), d, to_second + f);
      }
  }

  void
  tile_kernel(const TileFlux &tile, Dense<float> &loads)
  {
    thread_local AlignedVector<float> room;
    thread_local std::vector<int>     flags;
    const std::size_t                 stride = tile.quadrature.points.stride();
    room.resize(std::max(room.size(), loads.rows() * stride));
    flags.assign(loads.rows() / 2, 0);
    float *const fluxes  = room.data();
    int *const   is_used = flags.data();

    std::fill_n(fluxes, loads.rows() * stride, 0.F);
    const auto add = [&](const auto count, const std::size_t q) HWY_ATTR {
      const float *const points = tile.quadrature.points[0] + q;
      if (tile.integrand == Integrand::rough_flux)
        add_fluxes<count, Integrand::rough_flux>(tile, points, fluxes + q, is_used);
      else if (tile.integrand == Integrand::flux)
        add_fluxes<count, Integrand::flux>(tile, points, fluxes + q, is_used);
      else
        add_fluxes<count, Integrand::value>(tile, points, fluxes + q, is_used);
    };
    std::size_t q = 0;
    for (; q + 2 * padding <= stride; q += 2 * padding)
      add(std::integral_constant<std::size_t, 2 * padding>(), q);
    if (q < stride)
      add(std::integral_constant<std::size_t, padding>(), q);

    for (std::size_t row = 0; row < loads.rows(); row += 2)
      if (is_used[row / 2] != 0)
        add_tested(fluxes + row * stride,
                   fluxes + (row + 1) * stride,
                   tile.quadrature.shapes,
                   loads[row],
                   loads[row + 1]);
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(tile_kernel);

  void
  add_tile_loads(const TileFlux &tile, Dense<float> &loads)
  {
    HWY_DYNAMIC_DISPATCH(tile_kernel)(tile, loads);
  }
} // namespace saiga
#endif
