#include <saiga/windows/window.h>

#include <cstring>

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_factors = 200e6;
  } // namespace

  Window::Window(const CellStore &store, const BuiltPart &built, const Region &region)
    : layer(built.layer())
    , factors(std::make_unique<Memo<BandFactor>>(bytes_for_factors))
  {
    std::vector<std::shared_ptr<const Solid>> solids;
    layout = std::make_shared<const Layout>(store, built, region, solids);
    assemble(solids);
    mass = SymmetricMatrix(matrices);

    for (int cell = 0; cell < int(solids.size()); ++cell)
      for (const auto &surface : solids[cell]->walls)
        walls.push_back({cell, surface});
  }

  std::shared_ptr<const BandFactor>
  Window::factor(const double weight) const
  {
    std::int64_t bits = 0;
    std::memcpy(&bits, &weight, sizeof(bits));
    return factors->get(
      {bits, 0, 0},
      [&] { return BandFactor(matrices, weight); },
      [](const BandFactor &made) { return made.bytes(); });
  }

  void
  Window::keep_only_factor(const double weight)
  {
    factor_bytes = factor(weight)->bytes();
    matrices     = {};
  }

  std::size_t
  Window::bytes() const
  {
    std::size_t sum = layout->bytes() + mass.bytes() + 2 * fixed_mass.bytes() + factor_bytes +
                      20 * matrices.columns.size();
    for (const Wall &wall : walls)
      sum += sizeof(float) * wall.surface->quadrature.shapes.rows() *
             wall.surface->quadrature.shapes.stride();
    return sum;
  }

  std::vector<float>
  moments_under_new_layer(const std::vector<float> &moments,
                          const Layout             &before,
                          const Layout             &after)
  {
    std::vector<float> carried(Blocks::padded(after.n_free()));
    std::vector<char>  is_done(before.n_free());
    for (int cell = 0; cell < int(before.cells().size()); ++cell)
      if (const int holder = after.holder(before.cells()[cell].address, before.cells()[cell]);
          holder >= 0)
        for (int a = 0, n = before.levels.nodes_per_cell(); a < n; ++a)
          if (const int from = before.nodes(cell)[a], to = after.nodes(holder)[a];
              from < before.n_free() && to < after.n_free() && std::exchange(is_done[from], 1) == 0)
            carried[to] += moments[from];
    return carried;
  }
} // namespace saiga
