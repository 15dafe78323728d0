#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>

#include "base/sorting.h"
#include "separation.h"

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_factors = 200e6;

    /// The cells that this rank assembles, in their order. Ranks get equally many. Free nodes are
    /// numbered body by body and slice by slice, so the ranks share few of them.
    std::vector<int>
    cells_of_this_rank(const DoFMap &dofs)
    {
      std::vector<std::pair<int, int>> order;
      for (const int cell : all_up_to(dofs.cells().size()))
        order.emplace_back(
          *std::min_element(dofs.nodes(cell), dofs.nodes(cell) + dofs.nodes_per_cell()), cell);
      std::sort(order.begin(), order.end());
      std::vector<int> mine;
      for (auto [place, past] = ranks::share_of(order.size()); place < past; ++place)
        mine.push_back(order[place].second);
      std::sort(mine.begin(), mine.end());
      return mine;
    }
  } // namespace

  SystemMatrices::SystemMatrices(const WindowCells &cells, const std::optional<double> only_weight)
    : n_free(cells.layout->n_free())
    , separable(separated(*cells.layout, cells.solids))
    , factors(cache_budget(bytes_for_factors))
  {
    if (!separable)
      assemble(cells, all_up_to(cells.solids.size()));
    prepare_products(*cells.layout);
    if (only_weight)
      {
        factor_bytes = factor(*only_weight)->bytes();
        matrices     = {};
      }
  }

  SystemMatrices::SystemMatrices(const WindowCells &cells, const SolverSettings &settings)
    : n_free(cells.layout->n_free())
    , factors(0)
  {
    assemble(cells, cells_of_this_rank(*cells.layout));
    for (int node = 0; node < matrices.size(); ++node)
      if (matrices.touches(node))
        touched.push_back(node);
    share = double(touched.size()) / double(n_free);
    sum_over_ranks.emplace(touched);
    divided = make_system(matrices, all_up_to(n_free), settings);
    prepare_products(*cells.layout);
    matrices = {};
  }

  void
  SystemMatrices::prepare_products(const WindowDoFs &layout)
  {
    if (!separable)
      mass = SymmetricMatrix(matrices);
    Dense<float> ones(layout.n_nodes(), 1);
    for (std::size_t node = 0; node < ones.rows(); ++node)
      ones[node][0] = 1;
    fixed_sums = fixed_products(ones);
  }

  std::shared_ptr<const Factor>
  SystemMatrices::factor(const double weight) const
  {
    if (divided)
      return std::make_shared<const SystemFactor>(*divided, n_free, weight);
    return *factors.get(
      {key_of(weight), 0, 0},
      [&]() -> std::shared_ptr<const Factor> {
        if (separable)
          return std::make_shared<const SeparableFactor>(separable, weight);
        return std::make_shared<const BandFactor>(matrices, weight);
      },
      [](const auto &made) { return made->bytes(); });
  }

  void
  SystemMatrices::add_mass_product(const float *const x, float *const y) const
  {
    if (separable)
      return separable->add_mass_product(x, y);
    if (!divided)
      return mass.add_product(x, y);
    std::vector<float> mine(Blocks::padded(int(n_free)));
    mass.add_product(x, mine.data());
    add_sum_over_ranks(mine.data(), y);
  }

  void
  SystemMatrices::add_sum_over_ranks(const float *const mine, float *const y) const
  {
    std::vector<float> terms(touched.size());
    std::transform(
      touched.begin(), touched.end(), terms.begin(), [&](const int node) { return mine[node]; });
    sum_over_ranks->add(terms, y);
  }

  SystemMatrices::FixedProducts
  SystemMatrices::fixed_products(const Dense<float> &fields) const
  {
    FixedProducts products{{fields.columns(), n_free}, {fields.columns(), n_free}};
    if (!separable)
      {
        FixedProducts mine{transposed(fixed_mass.times(fields)),
                           transposed(fixed_stiffness.times(fields))};
        if (!divided)
          return mine;
        for (const auto matrix : {&FixedProducts::mass, &FixedProducts::stiffness})
          for (std::size_t field = 0; field < fields.columns(); ++field)
            add_sum_over_ranks((mine.*matrix)[field], (products.*matrix)[field]);
        return products;
      }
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
