#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>

#include "base/sorting.h"
#include "separation.h"

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_factors = 200e6;

    /// The cells that this rank assembles, in their order. Ranks get about equally many. Free nodes
    /// are numbered body by body and slice by slice, so the ranks share few of them.
    std::vector<int>
    cells_of_this_rank(const DoFMap &dofs)
    {
      // A rank's cells may be off by this share, so that they end with a body.
      constexpr double imbalance = 0.1;

      const auto first_node = [&](const int cell) {
        return *std::min_element(dofs.nodes(cell), dofs.nodes(cell) + dofs.nodes_per_cell());
      };
      const std::vector<int> order = order_by(dofs.cells().size(), first_node);
      std::vector<int>       starts_of_bodies{0};
      for (int place = 0, last = 0; place < int(order.size()); ++place)
        {
          if (first_node(order[place]) > last)
            starts_of_bodies.push_back(place);
          std::for_each_n(dofs.nodes(order[place]), dofs.nodes_per_cell(), [&](const int node) {
            last = std::max(last, node < dofs.n_free() ? node : 0);
          });
        }
      const auto start_of = [&](const int rank) {
        const double share = double(order.size()) / ranks::count();
        const auto   off   = [&](const int start) {
          return std::abs(start - rank * share);
        };
        const int nearest =
          *std::min_element(starts_of_bodies.begin(), starts_of_bodies.end(), less_by(off));
        return order.begin() + (rank < ranks::count() && off(nearest) < imbalance * share ?
                                  nearest :
                                  std::lround(rank * share));
      };
      std::vector<int> mine(start_of(ranks::mine()), start_of(ranks::mine() + 1));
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
    , factors(cache_budget(bytes_for_factors))
  {
    assemble(cells, cells_of_this_rank(*cells.layout));
    std::vector<int> touched, places(n_free);
    for (int node = 0; node < matrices.size(); ++node)
      if (matrices.touches(node))
        {
          places[node] = int(touched.size());
          touched.push_back(node);
        }
    share = double(touched.size()) / double(n_free);
    own   = {touched};
    if (own->entries_of_all.size() > n_free || settings.method == SolverSettings::Method::iterative)
      joined = make_system(matrices, all_up_to(n_free), settings);
    matrices = matrices.renumbered(places, int(touched.size()));
    prepare_products(*cells.layout);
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
    if (joined)
      return std::make_shared<const CollectiveFactor>(joined->as_factor(int(n_free), weight));
    const std::shared_ptr<const Factor> mine = *factors.get(
      {key_of(weight), 0, 0},
      [&]() -> std::shared_ptr<const Factor> {
        if (separable)
          return std::make_shared<const SeparableFactor>(separable, weight);
        return std::make_shared<const BandFactor>(matrices, weight);
      },
      [](const auto &made) { return made->bytes(); });
    return !own ? mine : std::make_shared<const CollectiveFactor>([this, mine](float *const x) {
      std::vector<float> part = own->part_of(x, Blocks::width);
      mine->solve(part.data());
      std::fill_n(x, n_free, 0.F);
      own->add(std::move(part), x);
    });
  }

  void
  SystemMatrices::add_mass_product(const float *const x, float *const y) const
  {
    if (separable)
      return separable->add_mass_product(x, y);
    if (!own)
      return mass.add_product(x, y);
    std::vector<float> product(own->entries.size() + Blocks::width);
    mass.add_product(own->part_of(x, Blocks::width).data(), product.data());
    own->add(std::move(product), y);
  }

  SystemMatrices::FixedProducts
  SystemMatrices::fixed_products(const Dense<float> &fields) const
  {
    FixedProducts products{{fields.columns(), n_free}, {fields.columns(), n_free}};
    if (!separable)
      {
        FixedProducts mine{transposed(fixed_mass.times(fields)),
                           transposed(fixed_stiffness.times(fields))};
        if (!own)
          return mine;
        for (const auto matrix : {&FixedProducts::mass, &FixedProducts::stiffness})
          for (std::size_t field = 0; field < fields.columns(); ++field)
            own->add(own->part_of((mine.*matrix)[field]), (products.*matrix)[field]);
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
