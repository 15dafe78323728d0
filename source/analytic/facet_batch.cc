#include <saiga/analytic/facet_batch.h>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analytic/facet_batch.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "base/float_power-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;
  using Tag    = hn::CappedTag<float, FacetBatch::lanes>;
  using Floats = hn::Vec<Tag>;

  /// A field is zero from just short of its reach on.
  constexpr float least_power = float(-0.999 * reach_exponent) / ln2;

  template <bool slopes>
  HWY_INLINE void
  sum_on_facet(const RoundedGaussians &fields, const FacetBatch &points, float *result)
  {
    const Tag d;
    for (std::size_t i = 0; i < points.size(); i += hn::Lanes(d))
      {
        const FacetBatch::PointGroup &group = points.groups()[i / FacetBatch::lanes];
        const std::size_t             lane  = i % FacetBatch::lanes;
        Floats                        sum   = hn::Zero(d);
        for (const RoundedGaussian &field : fields)
          {
            Floats square = hn::Zero(d), along = hn::Zero(d);
            for (int axis = 0; axis < 3; ++axis)
              {
                const Floats ray = hn::Add(
                  hn::Sub(hn::Load(d, &group.point[axis][lane]), hn::Set(d, field.center[axis])),
                  hn::Sub(hn::Load(d, &group.remainder[axis][lane]),
                          hn::Set(d, field.remainder[axis])));
                square = hn::MulAdd(ray, ray, square);
                along  = hn::MulAdd(ray, hn::Load(d, &group.vector[axis][lane]), along);
              }
            const Floats decay = hn::Set(d, field.decay), amplitude = hn::Set(d, field.amplitude);
            sum = hn::MulAdd(power_of_two_above(d, hn::Mul(square, decay), least_power),
                             slopes ? hn::Mul(hn::Mul(along, decay), amplitude) : amplitude,
                             sum);
          }
        hn::StoreU(slopes ? hn::Mul(sum, hn::Set(d, 2 * ln2)) : sum, d, result + i);
      }
  }

  void
  facet_values_kernel(const RoundedGaussians &fields, const FacetBatch &points, float *values)
  {
    sum_on_facet<false>(fields, points, values);
  }

  void
  facet_slopes_kernel(const RoundedGaussians &fields, const FacetBatch &points, float *slopes)
  {
    sum_on_facet<true>(fields, points, slopes);
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(facet_values_kernel);
  HWY_EXPORT(facet_slopes_kernel);

  namespace
  {
    /// The leading 24 bits, and the next.
    std::pair<float, float>
    split_digits(const double x)
    {
      const auto leading = float(x);
      return {leading, float(x - leading)};
    }
  } // namespace

  RoundedGaussian::RoundedGaussian(const Gaussian &field)
    : decay(float(field.sharpness * (-1 / std::log(2.))))
    , amplitude(float(field.amplitude))
  {
    for (int d = 0; d < 3; ++d)
      std::tie(center[d], remainder[d]) = split_digits(field.center[d]);
  }

  void
  FacetBatch::add(const Vec3 &point, const Vec3 &vector)
  {
    const std::size_t lane  = count++ % lanes;
    PointGroup       &group = lane == 0 ? list.emplace_back() : list.back();
    for (int d = 0; d < 3; ++d)
      {
        std::tie(group.point[d][lane], group.remainder[d][lane]) = split_digits(point[d]);
        group.vector[d][lane]                                    = float(vector[d]);
      }
    bounds.add(point);
  }

  Vec3
  FacetBatch::point(const std::size_t i) const
  {
    const PointGroup &group = list[i / lanes];
    Vec3              sum;
    for (int d = 0; d < 3; ++d)
      sum[d] = double(group.point[d][i % lanes]) + double(group.remainder[d][i % lanes]);
    return sum;
  }

  Vec3
  FacetBatch::vector(const std::size_t i) const
  {
    const auto &[x, y, z] = list[i / lanes].vector;
    return {x[i % lanes], y[i % lanes], z[i % lanes]};
  }

  void
  sum_values(const RoundedGaussians &fields, const FacetBatch &points, float *values)
  {
    HWY_DYNAMIC_DISPATCH(facet_values_kernel)(fields, points, values);
  }

  void
  sum_slopes(const RoundedGaussians &fields, const FacetBatch &points, float *slopes)
  {
    HWY_DYNAMIC_DISPATCH(facet_slopes_kernel)(fields, points, slopes);
  }
} // namespace saiga
#endif
