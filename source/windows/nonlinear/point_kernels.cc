#include "point_kernels.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "windows/nonlinear/point_kernels.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "base/float_power-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;

  constexpr std::size_t padding = Dense<float>::padding;
  using Tag                     = hn::CappedTag<float, padding>;
  using Floats                  = hn::Vec<Tag>;

  void
  combine_kernel(const SparseRows         &matrix,
                 const float *HWY_RESTRICT in,
                 const std::size_t         length,
                 float *HWY_RESTRICT       out)
  {
    const Tag          d;
    const int *const   columns = matrix.columns.data();
    const float *const weights = matrix.values.data();
    for (std::size_t row = 0; row + 1 < matrix.starts.size(); ++row, out += length)
      {
        const int   first = matrix.starts[row], past = matrix.starts[row + 1];
        std::size_t i = 0;
        for (const std::size_t n = hn::Lanes(d); i + 2 * n <= length; i += 2 * n)
          {
            Floats left = hn::Zero(d), right = left;
            for (int at = first; at < past; ++at)
              {
                const float *const from   = in + columns[at] * length + i;
                const Floats       weight = hn::Set(d, weights[at]);
                left                      = hn::MulAdd(weight, hn::Load(d, from), left);
                right                     = hn::MulAdd(weight, hn::Load(d, from + n), right);
              }
            hn::Store(left, d, out + i);
            hn::Store(right, d, out + i + n);
          }
        if (i < length)
          {
            Floats sum = hn::Zero(d);
            for (int at = first; at < past; ++at)
              sum = hn::MulAdd(
                hn::Set(d, weights[at]), hn::Load(d, in + columns[at] * length + i), sum);
            hn::Store(sum, d, out + i);
          }
      }
  }

  /// The fields serve for a load that is good to about 1e-3. So the exponential needs only the four
  /// digits of this degree, and counts as zero below 2 to this power.
  constexpr int   degree      = 4;
  constexpr float least_power = -13;

  /// Adds the products of @p count vectors in the @p plan and the rows of @p depths that @p numbers
  /// names, for @p n_heights heights from the @p first on.
  template <std::size_t n_heights>
  HWY_INLINE void
  add_products(const float        *plan,
               const int          *numbers,
               const std::size_t   count,
               const Dense<float> &depths,
               const std::size_t   first,
               const std::size_t   stride,
               float              *values)
  {
    const Tag                     d;
    std::array<Floats, n_heights> sums;
    for (std::size_t k = 0; k < n_heights; ++k)
      sums[k] = hn::Load(d, values + (first + k) * stride);
    for (std::size_t f = 0; f < count; ++f)
      {
        const Floats       across = hn::Load(d, plan + f * padding);
        const float *const down   = depths[numbers[f]] + first;
        for (std::size_t k = 0; k < n_heights; ++k)
          sums[k] = hn::MulAdd(across, hn::Set(d, down[k]), sums[k]);
      }
    for (std::size_t k = 0; k < n_heights; ++k)
      hn::Store(sums[k], d, values + (first + k) * stride);
  }

  /// A Gaussian is a factor in the plan times one in the height, so each is computed once.
  void
  fields_kernel(const std::vector<Bell> &bells,
                const PointPlaces       &places,
                const std::size_t        first_run,
                const std::size_t        past_run,
                float *const             values)
  {
    const Tag         d;
    const bool        has_z     = places.plan.rows() == 3;
    const std::size_t n_heights = places.heights.columns(), stride = places.plan.stride();

    thread_local Dense<float> depths, plan;
    depths.reset(bells.size(), n_heights);
    if (plan.rows() < bells.size())
      plan.reset(bells.size(), padding);
    for (std::size_t f = 0; f < bells.size(); ++f)
      for (std::size_t k = 0; k < n_heights; k += hn::Lanes(d))
        {
          const Floats z = has_z ?
                             hn::Zero(d) :
                             hn::Sub(hn::Load(d, places.heights[0] + k), hn::Set(d, bells[f].z));
          hn::Store(hn::Mul(hn::Set(d, bells[f].amplitude),
                            power_of_two_above<degree>(
                              d, hn::Mul(hn::Mul(z, z), hn::Set(d, bells[f].down)), least_power)),
                    d,
                    depths[f] + k);
        }

    std::vector<int> near(bells.size() + 1);
    for (std::size_t run = first_run; run < past_run; ++run)
      {
        const auto &[middle, half] = places.runs[run];
        std::size_t count          = 0;
        for (std::size_t f = 0; f < bells.size(); ++f) // without a branch to mispredict
          {
            const Bell &bell = bells[f];
            const float x    = std::max(std::abs(bell.x - middle[0]) - half[0], 0.F),
                        y    = std::max(std::abs(bell.y - middle[1]) - half[1], 0.F),
                        z    = std::max(std::abs(bell.z - middle[2]) - half[2], 0.F);
            near[count]      = int(f);
            count += std::size_t(bell.across * (x * x + y * y) + bell.down * z * z > least_power);
          }

        for (std::size_t i = run * padding; i < (run + 1) * padding && count > 0; i += hn::Lanes(d))
          {
            for (std::size_t f = 0; f < count; ++f)
              {
                const Bell  &bell = bells[near[f]];
                const Floats x    = hn::Sub(hn::Load(d, places.plan[0] + i), hn::Set(d, bell.x)),
                             y    = hn::Sub(hn::Load(d, places.plan[1] + i), hn::Set(d, bell.y));
                Floats power = hn::Mul(hn::MulAdd(x, x, hn::Mul(y, y)), hn::Set(d, bell.across));
                if (has_z)
                  {
                    const Floats z = hn::Sub(hn::Load(d, places.plan[2] + i), hn::Set(d, bell.z));
                    power          = hn::MulAdd(hn::Mul(z, z), hn::Set(d, bell.down), power);
                  }
                hn::Store(power_of_two_above<degree>(d, power, least_power), d, plan[f]);
              }

            std::size_t k = 0;
            for (; k + 8 <= n_heights; k += 8)
              add_products<8>(plan[0], near.data(), count, depths, k, stride, values + i);
            for (; k + 2 <= n_heights; k += 2)
              add_products<2>(plan[0], near.data(), count, depths, k, stride, values + i);
            if (k < n_heights)
              add_products<1>(plan[0], near.data(), count, depths, k, stride, values + i);
          }
      }
  }

  /// The coefficients of a cell, with a padded row for each function of the last direction.
  using CellRows = std::array<std::array<float, 2 * padding>, 5>;

  void
  interpolate_kernel(const LoosePoints &points, const float *const nodes, float *const values)
  {
    const Tag         d;
    const std::size_t n_plan = points.plan.columns(), n_last = points.order;

    alignas(64) CellRows rows{};
    for (const auto &[numbers, first, past] : points.cells)
      {
        for (std::size_t k = 0; k < n_last; ++k)
          for (std::size_t a = 0; a < n_plan; ++a)
            rows[k][a] = nodes[numbers[k * n_plan + a]];
        for (std::size_t q = first; q < past; ++q)
          {
            Floats sum = hn::Zero(d);
            for (std::size_t a = 0; a < n_plan; a += hn::Lanes(d))
              {
                Floats column = hn::Zero(d);
                for (std::size_t k = 0; k < n_last; ++k)
                  column = hn::MulAdd(
                    hn::Load(d, &rows[k][a]), hn::Set(d, points.last[q * n_last + k]), column);
                sum = hn::MulAdd(column, hn::Load(d, points.plan[q] + a), sum);
              }
            values[q] = hn::GetLane(hn::SumOfLanes(d, sum));
          }
      }
  }

  void
  integrate_kernel(const LoosePoints &points, const float *const values, float *const nodes)
  {
    const Tag         d;
    const std::size_t n_plan = points.plan.columns(), n_last = points.order;

    alignas(64) std::array<float, 2 * padding> row{};
    for (const auto &[numbers, first, past] : points.cells)
      for (std::size_t k = 0; k < n_last; ++k)
        {
          for (std::size_t a = 0; a < n_plan; a += hn::Lanes(d))
            {
              Floats sum = hn::Zero(d);
              for (std::size_t q = first; q < past; ++q)
                sum = hn::MulAdd(hn::Load(d, points.plan[q] + a),
                                 hn::Set(d, values[q] * points.last[q * n_last + k]),
                                 sum);
              hn::Store(sum, d, &row[a]);
            }
          for (std::size_t a = 0; a < n_plan; ++a)
            nodes[numbers[k * n_plan + a]] += row[a];
        }
  }

  float
  curve_kernel(const Curve        &curve,
               const float         base,
               const float         zero,
               const float        *young,
               const WindowPoints &points,
               float              *values)
  {
    const Tag                 d;
    const float *const        weights = points.weights.data();
    const Curve::Piece *const first   = curve.pieces.data(), *const past =
                                                             first + curve.pieces.size();

    Floats largest = hn::Zero(d);
    for (std::size_t i = 0, count = points.size(); i < count; i += hn::Lanes(d))
      {
        const Floats weight = hn::Load(d, weights + i),
                     rise   = young != nullptr ?
                                hn::Add(hn::Load(d, values + i), hn::Load(d, young + i)) :
                                hn::Load(d, values + i),
                     whole  = hn::Add(rise, hn::Set(d, base));
        const auto value_by = [&](const Curve::Piece &piece) HWY_ATTR {
          const Floats x = hn::Sub(whole, hn::Set(d, piece.start));
          return hn::MulAdd(x,
                            hn::MulAdd(x, hn::Set(d, piece.bend), hn::Set(d, piece.slope)),
                            hn::Set(d, piece.value));
        };

        // Most points are cool, and need few pieces.
        Floats value = value_by(*first);
        for (const Curve::Piece *piece = first + 1; piece != past; ++piece)
          {
            const auto is_reached = hn::Ge(whole, hn::Set(d, piece->start));
            if (hn::AllFalse(d, is_reached))
              break;
            value = hn::IfThenElse(is_reached, value_by(*piece), value);
          }
        hn::Store(hn::Mul(weight, hn::Sub(value, hn::Set(d, zero))), d, values + i);
        largest = hn::Max(largest, hn::IfThenElseZero(hn::Gt(weight, hn::Zero(d)), hn::Abs(rise)));
      }
    return hn::GetLane(hn::MaxOfLanes(d, largest));
  }

  const PointKernels &
  kernel_table()
  {
    static constexpr PointKernels table{
      combine_kernel, fields_kernel, interpolate_kernel, integrate_kernel, curve_kernel};
    return table;
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(kernel_table);

  const PointKernels &
  point_kernels()
  {
    static const PointKernels &chosen = HWY_DYNAMIC_DISPATCH(kernel_table)();
    return chosen;
  }
} // namespace saiga
#endif
