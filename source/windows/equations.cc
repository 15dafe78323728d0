#include <saiga/windows/equations.h>

#include <cstring>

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

    /// A hash of 64 bits. A run has far too few windows for two of them to collide.
    struct Hash
    {
      void
      add(const std::int64_t word)
      {
        value = (value ^ std::uint64_t(word) ^ value >> 29) * 0x9E3779B97F4A7C15 + 1;
      }

      std::uint64_t value = 0;
    };

    std::int64_t
    hash_of(const CellMatrices &matrices)
    {
      Hash hash;
      for (const Dense<double> *matrix : {&matrices.mass, &matrices.stiffness})
        for (std::size_t i = 0; i < matrix->rows(); ++i)
          for (std::size_t j = 0; j < matrix->columns(); ++j)
            hash.add(bits_of((*matrix)[i][j] + 0.)); // the sum turns -0 into 0
      return std::int64_t(hash.value);
    }
  } // namespace

  Equations::Equations(const Layout               &layout,
                       const Solids               &solids,
                       const std::optional<double> only_weight)
    : factors(bytes_for_factors)
  {
    assemble(layout, solids);
    mass = SymmetricMatrix(matrices);
    if (only_weight)
      {
        factor_bytes = factor(*only_weight)->bytes();
        matrices     = {};
      }
  }

  std::optional<Memo<Equations>::Key>
  Equations::key(const Layout &layout, const Solids &solids, const double weight)
  {
    if (std::any_of(solids.begin(), solids.end(), [](const auto &solid) {
          return solid->prisms || solid->matrices.vertical < 0;
        }))
      return std::nullopt;

    Hash                                                   cells, nodes;
    std::unordered_map<const CellMatrices *, std::int64_t> known;
    nodes.add(layout.n_free());
    for (int cell = 0; cell < int(solids.size()); ++cell)
      {
        const CellProducts &products = solids[cell]->matrices;
        cells.add(products.vertical);
        for (const CellMatrices *each :
             {products.terms[0].plan.get(), products.terms[0].depth.get()})
          {
            const auto [entry, is_new] = known.try_emplace(each);
            cells.add(is_new ? entry->second = hash_of(*each) : entry->second);
          }
        std::for_each_n(layout.nodes(cell), layout.levels.nodes_per_cell(), [&](const int node) {
          nodes.add(node);
        });
      }
    return {{std::int64_t(cells.value), std::int64_t(nodes.value), bits_of(weight)}};
  }

  std::shared_ptr<const BandFactor>
  Equations::factor(const double weight) const
  {
    return factors.get(
      {bits_of(weight), 0, 0},
      [&] { return BandFactor(matrices, weight); },
      [](const BandFactor &made) { return made.bytes(); });
  }

  std::size_t
  Equations::bytes() const
  {
    return mass.bytes() + 2 * fixed_mass.bytes() + factor_bytes + 20 * matrices.columns.size();
  }
} // namespace saiga
