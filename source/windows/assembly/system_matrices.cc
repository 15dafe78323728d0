#include <saiga/base/system/machine.h>

#include <cstring>

#include "algebra/reordering.h"
#include "separation.h"

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_factors = 200e6;

    std::int64_t
    bits_of(const double number)
    {
      std::int64_t bits = 0;
      std::memcpy(&bits, &number, sizeof(bits));
      return bits;
    }
  } // namespace

  SystemMatrices::SystemMatrices(const WindowDoFs           &layout,
                                 const Solids               &solids,
                                 const std::optional<double> only_weight)
    : n_free(layout.n_free())
    , separable(separated(layout, solids))
    , factors(cache_budget(bytes_for_factors))
  {
    if (!separable)
      {
        assemble(layout, solids);
        if (const std::vector<char> &split = layout.split_nodes(); !split.empty())
          order = Reordering::for_legs(matrices, split);
        if (order)
          matrices = order->apply(matrices);
        mass = SymmetricMatrix(matrices);
      }
    if (only_weight)
      {
        factor_bytes = factor(*only_weight)->bytes();
        matrices     = {};
      }

    Dense<float> ones(layout.n_nodes(), 1);
    for (std::size_t node = 0; node < ones.rows(); ++node)
      ones[node][0] = 1;
    fixed_sums = fixed_products(ones);
  }

  std::shared_ptr<const Factor>
  SystemMatrices::factor(const double weight) const
  {
    return *factors.get(
      {bits_of(weight), 0, 0},
      [&]() -> std::shared_ptr<const Factor> {
        if (separable)
          return std::make_shared<const SeparableFactor>(separable, weight);
        auto band = std::make_shared<const BandFactor>(matrices, weight);
        if (order)
          return std::make_shared<const ReorderedFactor>(order, std::move(band));
        return band;
      },
      [](const auto &made) { return made->bytes(); });
  }

  void
  SystemMatrices::add_mass_product(const float *const x, float *const y) const
  {
    if (separable)
      separable->add_mass_product(x, y);
    else if (order)
      {
        AlignedVector<float> sum = order->forward(y);
        mass.add_product(order->forward(x).data(), sum.data());
        order->backward(sum, y);
      }
    else
      mass.add_product(x, y);
  }

  SystemMatrices::FixedProducts
  SystemMatrices::fixed_products(const Dense<float> &fields) const
  {
    if (!separable)
      return {transposed(fixed_mass.times(fields)), transposed(fixed_stiffness.times(fields))};

    FixedProducts      products{{fields.columns(), n_free}, {fields.columns(), n_free}};
    std::vector<float> values(fields.rows());
    for (std::size_t field = 0; field < fields.columns(); ++field)
      {
        for (std::size_t node = n_free; node < values.size(); ++node)
          values[node] = fields[node][field];
        separable->add_fixed_products(
          values.data(), products.mass[field], products.stiffness[field]);
      }
    return products;
  }

  std::size_t
  SystemMatrices::bytes() const
  {
    return factor_bytes + (separable ?
                             separable->bytes() :
                             mass.bytes() + 2 * fixed_mass.bytes() + 20 * matrices.columns.size());
  }
} // namespace saiga
