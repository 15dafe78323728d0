#include "column_kernels.h"

#include <saiga/base/aligned.h>

#include "cut_columns.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fusion/column_kernels.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::columns::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;
  using Tag    = hn::CappedTag<float, 16>;
  using Floats = hn::Vec<Tag>;

  /// An EnthalpyLaw in registers.
  template <int n_corners>
  class VectorLaw
  {
  public:
    HWY_INLINE explicit VectorLaw(const EnthalpyLaw &law)
      : offset(hn::Set(Tag(), law.offset))
      , slope(hn::Set(Tag(), law.slope))
    {
      for (int k = 0; k < n_corners; ++k)
        {
          corners[k] = hn::Set(Tag(), law.corners[k]);
          bends[k]   = hn::Set(Tag(), law.bends[k]);
        }
    }

    /// Two sums halve the wait for each product.
    HWY_INLINE Floats
    rise(const Floats enthalpy) const
    {
      Floats even = hn::MulAdd(slope, enthalpy, offset), odd = hn::Zero(Tag());
      for (int k = 0; k < n_corners; k += 2)
        {
          even = hn::MulAdd(bends[k], hn::Max(enthalpy, corners[k]), even);
          odd  = hn::MulAdd(bends[k + 1], hn::Max(enthalpy, corners[k + 1]), odd);
        }
      return hn::Add(even, odd);
    }

  private:
    Floats                        offset, slope;
    std::array<Floats, n_corners> corners, bends;
  };

  template <int n_corners>
  void
  step_with(const Values                values,
            const std::vector<Stencil> &stencils,
            const EnthalpyLaw          &given,
            const Row                   from,
            const bool                  has_peaks)
  {
    const Tag                  d;
    const VectorLaw<n_corners> law(given);
    const std::ptrdiff_t       n = values.n_cells, to = first_rise + second_rise - from;
    for (std::ptrdiff_t k = 0; k < n; k += std::ptrdiff_t(hn::Lanes(d)))
      {
        float *const       data = values.data + k;
        const float *const old  = data + from * n;
        for (const Stencil &stencil : stencils)
          {
            // The cells beyond a column's ends belong to other rows, and have no weight.
            const float *const weights = stencil.weights + k, *const rise = old + stencil.self;
            const Floats own  = hn::Load(d, rise);
            const auto   gain = [&](const int row, const Floats other, const Floats sum) HWY_ATTR {
              return hn::MulAdd(hn::Load(d, weights + row * n), hn::Sub(other, own), sum);
            };
            float *const self = data + stencil.self;
            Floats       sum = hn::Load(d, self), more = hn::Zero(d);
            sum  = gain(ColumnShape::east, hn::Load(d, old + stencil.neighbors[0]), sum);
            more = gain(ColumnShape::west, hn::Load(d, old + stencil.neighbors[1]), more);
            sum  = gain(ColumnShape::north, hn::Load(d, old + stencil.neighbors[2]), sum);
            more = gain(ColumnShape::south, hn::Load(d, old + stencil.neighbors[3]), more);
            sum  = gain(ColumnShape::up, hn::LoadU(d, rise - 1), sum);
            more = gain(ColumnShape::down, hn::LoadU(d, rise + 1), more);
            sum  = hn::Add(sum, more);
            hn::Store(sum, d, self);
            hn::Store(law.rise(sum), d, self + to * n);
            if (has_peaks)
              hn::Store(hn::Max(sum, hn::Load(d, self + peak * n)), d, self + peak * n);
          }
      }
  }

  void
  step(const Values                values,
       const std::vector<Stencil> &stencils,
       const EnthalpyLaw          &law,
       const Row                   from,
       const bool                  has_peaks)
  {
    if (law.n_corners == EnthalpyLaw::usual_corners)
      step_with<EnthalpyLaw::usual_corners>(values, stencils, law, from, has_peaks);
    else
      step_with<EnthalpyLaw::most_corners>(values, stencils, law, from, has_peaks);
  }

  void
  interpolate(const Values                 values,
              const Values                 parents,
              const std::vector<Transfer> &transfers,
              const DepthTransfer         &depths,
              const EnthalpyLaw           &given)
  {
    const Tag                                  d;
    const VectorLaw<EnthalpyLaw::most_corners> law(given);
    const std::ptrdiff_t                       n = values.n_cells, m = parents.n_cells,
                         lanes = std::ptrdiff_t(hn::Lanes(d));

    // A column's middle lies a quarter of its parent's width from the parent's.
    static thread_local AlignedVector<float> moved;
    moved.resize(std::max(moved.size(), transfers.size() * m));
    float *to = moved.data();
    for (const Transfer &transfer : transfers)
      for (std::ptrdiff_t k = 0; k < m; k += lanes, to += lanes)
        {
          const Floats own = hn::Load(d, parents.data + transfer.parent + k);
          Floats       sum = hn::Zero(d);
          for (int side = 0; side < 2 && transfer.weights != nullptr; ++side)
            sum = hn::Add(
              sum,
              hn::IfThenElseZero(
                hn::Gt(hn::Load(d, transfer.weights + transfer.rows[side] * m + k), hn::Zero(d)),
                hn::Sub(hn::Load(d, parents.data + transfer.neighbors[side] + k), own)));
          hn::Store(hn::MulAdd(hn::Set(d, 0.25F), sum, own), d, to);
        }

    const float *from = moved.data();
    for (const Transfer &transfer : transfers)
      {
        for (std::ptrdiff_t k = 0; k < n; k += lanes)
          {
            Floats sum = hn::Set(d, from[0]);
            for (std::ptrdiff_t face = 0; face < depths.n_faces; ++face)
              {
                const bool is_open =
                  transfer.weights != nullptr && transfer.weights[ColumnShape::down * m + face] > 0;
                sum = hn::MulAdd(hn::Set(d, from[face + 1] - from[face]),
                                 hn::LoadU(d, &depths.shares[(2 * face + int(is_open)) * n + k]),
                                 sum);
              }
            float *const self = values.data + transfer.self + k;
            const Floats rise = law.rise(sum);
            hn::Store(sum, d, self);
            hn::Store(rise, d, self + first_rise * n);
            hn::Store(rise, d, self + second_rise * n);
          }
        from += m;
      }
  }

  void
  heat(const Values                values,
       const std::vector<Deposit> &deposits,
       const float *const          profile,
       const float                 factor)
  {
    const Tag d;
    for (std::ptrdiff_t k = 0; k < values.n_cells; k += std::ptrdiff_t(hn::Lanes(d)))
      {
        const Floats scaled = hn::Mul(hn::Set(d, factor), hn::LoadU(d, profile + k));
        for (const auto &[self, share] : deposits)
          {
            float *const at = values.data + self + k;
            hn::Store(hn::MulAdd(hn::Set(d, share), scaled, hn::Load(d, at)), d, at);
          }
      }
  }

  std::vector<int>
  find_above(const Values                values,
             const std::vector<Stencil> &stencils,
             const float                 least,
             const std::optional<Row>    newest)
  {
    std::vector<int>     found;
    const Tag            d;
    const std::ptrdiff_t n = values.n_cells;
    for (std::size_t s = 0; s < stencils.size(); ++s)
      for (std::ptrdiff_t k = 0; k < n; k += std::ptrdiff_t(hn::Lanes(d)))
        {
          const float *const self = values.data + stencils[s].self + k;
          const auto         row  = [&](const int which) HWY_ATTR {
            return hn::Load(d, self + which * n);
          };
          auto counts = hn::Ge(row(enthalpy), hn::Set(d, least));
          if (newest)
            counts = hn::And(hn::And(counts, hn::Ge(row(enthalpy), row(peak))),
                             hn::Gt(row(*newest), row(first_rise + second_rise - *newest)));
          if (!hn::AllFalse(d, counts))
            {
              found.push_back(int(s));
              break;
            }
        }
    return found;
  }

  Kernels
  own_kernels()
  {
    return {step, interpolate, heat, find_above};
  }
} // namespace saiga::columns::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga::columns
{
  HWY_EXPORT(own_kernels);

  DepthTransfer::DepthTransfer(const GridLevel &child, const GridLevel &parent)
  {
    const std::vector<double> &z = parent.centers;
    for (; n_faces < parent.n_free && z[n_faces] < child.centers.back(); ++n_faces)
      for (const bool is_open : {false, true})
        for (const double depth : child.centers)
          shares.push_back(
            is_open ?
              float(std::clamp((depth - z[n_faces]) / (z[n_faces + 1] - z[n_faces]), 0., 1.)) :
              float(depth >= parent.faces[n_faces + 1]));
  }

  const Kernels &
  kernels()
  {
    static const Kernels best = HWY_DYNAMIC_DISPATCH(own_kernels)();
    return best;
  }
} // namespace saiga::columns
#endif
