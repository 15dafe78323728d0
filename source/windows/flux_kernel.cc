#include "flux_fields.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "windows/flux_kernel.cc"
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

  /// Adds the flux of one field at all points to two rows.
  HWY_INLINE void
  add_flux(const FluxField    &field,
           const Dense<float> &points,
           const Vec3         &center,
           const double        unit,
           float              *first,
           float              *second)
  {
    const Tag  d;
    const Vec3 offset = (1 / unit) * (field.center - center);
    const auto cx = hn::Set(d, float(offset.x)), cy = hn::Set(d, float(offset.y)),
               cz    = hn::Set(d, float(offset.z)),
               decay = hn::Set(d, float(-field.sharpness * unit * unit / ln2)),
               a = hn::Set(d, field.weights[0]), b = hn::Set(d, field.weights[1]);
    const std::size_t stride = points.stride();
    const float      *at     = points[0];
    for (std::size_t q = 0, n = points.columns(); q < n; q += hn::Lanes(d), at += hn::Lanes(d))
      {
        const Floats x = hn::Sub(hn::Load(d, at), cx), y = hn::Sub(hn::Load(d, at + stride), cy),
                     z      = hn::Sub(hn::Load(d, at + 2 * stride), cz);
        const Floats square = hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z)));
        const Floats along  = hn::MulAdd(
          x,
          hn::Load(d, at + 3 * stride),
          hn::MulAdd(y, hn::Load(d, at + 4 * stride), hn::Mul(z, hn::Load(d, at + 5 * stride))));
        const Floats flux = hn::Mul(along, power_of_two_above(d, hn::Mul(square, decay), -30));
        hn::Store(hn::MulAdd(flux, a, hn::Load(d, first + q)), d, first + q);
        hn::Store(hn::MulAdd(flux, b, hn::Load(d, second + q)), d, second + q);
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
  tile_kernel(const std::vector<FluxField> &fields,
              const std::vector<int>       &some,
              const WallTile::Quadrature   &quadrature,
              const Vec3                   &center,
              const double                  unit,
              Dense<float>                 &loads)
  {
    thread_local AlignedVector<float> room;
    thread_local std::vector<char>    flags;
    const std::size_t                 stride = quadrature.points.stride();
    room.resize(std::max(room.size(), loads.rows() * stride));
    flags.assign(loads.rows() / 2, 0);
    float *const fluxes  = room.data();
    char *const  is_used = flags.data();

    for (const int number : some)
      {
        const FluxField &field = fields[number];
        float *const     first = fluxes + 2 * stride * field.step;
        if (std::exchange(is_used[field.step], 1) == 0)
          std::fill_n(first, 2 * stride, 0.F);
        add_flux(field, quadrature.points, center, unit, first, first + stride);
      }
    for (std::size_t row = 0; row < loads.rows(); row += 2)
      if (is_used[row / 2] != 0)
        add_tested(fluxes + row * stride,
                   fluxes + (row + 1) * stride,
                   quadrature.shapes,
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
  add_tile_loads(const std::vector<FluxField> &fields,
                 const std::vector<int>       &some,
                 const WallTile::Quadrature   &quadrature,
                 const Vec3                   &center,
                 const double                  unit,
                 Dense<float>                 &loads)
  {
    HWY_DYNAMIC_DISPATCH(tile_kernel)(fields, some, quadrature, center, unit, loads);
  }
} // namespace saiga
#endif
