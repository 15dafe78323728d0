#pragma once

#include <saiga/algebra/band.h>
#include <saiga/algebra/linear_system.h>
#include <saiga/algebra/sum_over_ranks.h>
#include <saiga/windows/assembly/window_dofs.h>

namespace saiga
{
  class SeparableMatrices;

  /// A small cut leaves functions that are nearly dependent, or nearly zero. The diagonal of the
  /// mass matrix grows by this share, and then by this amount, which single precision can tell.
  constexpr double diagonal_share = 1e-5, least_diagonal = 1e-11;

  /// The matrices M and K of a window, in the rows of its free nodes. They are kept as products
  /// where the window is a plan drawn straight up, and otherwise as a band.
  class SystemMatrices
  {
  public:
    /// If the @p only_weight of its factors is given, nothing is kept for others.
    SystemMatrices(const WindowCells &cells, std::optional<double> only_weight);

    /// Those of level 0, divided among the ranks: each assembles and factors some of the cells, in
    /// a LinearSystem with these @p settings. Then all calls are collective.
    SystemMatrices(const WindowCells &cells, const SolverSettings &settings);

    /// Of M + weight · K. It is made when first asked for.
    std::shared_ptr<const Factor>
    factor(double weight) const;

    /// Adds M between the free nodes times @p x to @p y.
    void
    add_mass_product(const float *x, float *y) const;

    /// M u: the integrals of a temperature times each free function, where u has its @p values.
    std::vector<float>
    moments_of(const std::vector<float> &values) const
    {
      std::vector<float> moments(values.size());
      add_mass_product(values.data(), moments.data());
      return moments;
    }

    /// The fixed nodes' columns of M and K, times some fields. Each field has a row.
    struct FixedProducts
    {
      Dense<float> mass, stiffness;
    };

    /// The @p fields have a row for each node, and a column each.
    FixedProducts
    fixed_products(const Dense<float> &fields) const;

    /// Those of a field that is 1 everywhere.
    FixedProducts fixed_sums;

    /// The share of the free nodes that this rank has entries for.
    double share = 1;

    std::size_t
    bytes() const;

  private:
    /// Sums the matrices of @p some cells.
    void
    assemble(const WindowCells &cells, const std::vector<int> &some);

    /// Makes what the products need of them.
    void
    prepare_products(const WindowDoFs &layout);

    std::size_t                              n_free;
    std::shared_ptr<const SeparableMatrices> separable;

    /// If the ranks divide the matrices: the free nodes that our cells touch, to which `matrices`
    /// and `mass` are restricted. Unless the ranks have separate bodies, a LinearSystem joins them.
    std::optional<SumOverRanks>   own;
    std::unique_ptr<LinearSystem> joined;

    /// These are empty if there are separable ones.
    Matrices        matrices;
    SymmetricMatrix mass;
    SparseRows      fixed_mass, fixed_stiffness;

    LRUCache<std::shared_ptr<const Factor>> factors;
    std::size_t                             factor_bytes = 0;
  };
} // namespace saiga
