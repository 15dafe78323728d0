#pragma once

#include <saiga/algebra/band.h>

#include <memory>

// The matrices of a window that is a plan drawn straight up. With those of the plan and of the
// depth, M = Mp ⊗ Mz and K = Kp ⊗ Mz + Mp ⊗ Kz. The eigenvectors of the depth turn M + weight · K
// into one small matrix on the plan for each, which is fast diagonalization. A solve then takes a
// seventh of the work of the whole band, and the factor a hundredth.
namespace saiga
{
  /// M and K as such products, in the rows of the free nodes.
  class SeparableMatrices
  {
  public:
    /// M and K in one direction, or in the plan. The free functions come first.
    struct Part
    {
      /// The rows of the free functions, with the columns of all. Both have one pattern.
      SparseRows mass, stiffness;
      /// The number of all functions.
      int size = 0;

      /// The number of free functions.
      int
      n_free() const
      {
        return int(mass.starts.size()) - 1;
      }
    };

    /// @p nodes has the node of each product of two functions, with the depth running fastest. The
    /// products of free functions must be the first nodes.
    SeparableMatrices(Part plan, const Part &depth, std::vector<int> nodes);

    /// Adds M between the free nodes times @p x to @p y.
    void
    add_mass_product(const float *x, float *y) const;

    /// Adds the fixed nodes' columns of M and K times @p x to @p mass and @p stiffness. @p x has
    /// all nodes, and is zero on the free ones.
    void
    add_fixed_products(const float *x, float *mass, float *stiffness) const;

    /// The memory that the entries take.
    std::size_t
    bytes() const;

  private:
    friend class SeparableFactor;

    /// Adds the rows of @p from to the free nodes of @p y.
    void
    scatter(const Dense<float> &from, float *y) const;

    Part             plan;
    std::vector<int> nodes;

    /// With a row for each function of the depth, and a column for each free one.
    Dense<float> depth_mass, depth_stiffness;

    /// The columns of V and of Vᵀ, and the diagonal Λ, for Vᵀ Mz V = 1 and Vᵀ Kz V = Λ.
    Dense<float>        modes, transposed_modes;
    std::vector<double> eigenvalues;

    /// 0, 1, 2 and so on: the places from which to gather a work array.
    std::vector<int> in_order;
  };

  /// The factors L D Lᵀ of (1 + weight · λ) Mp + weight · Kp, for all eigenvalues λ of the depth.
  /// They are computed in double precision and then rounded to single.
  class SeparableFactor : public Factor
  {
  public:
    /// Throws std::runtime_error if M + @p weight · K is not positive definite.
    SeparableFactor(std::shared_ptr<const SeparableMatrices> matrices, double weight);

    void
    solve(float *x) const override;

    std::size_t
    bytes() const override;

    /// So many eigenvalues fill the lanes of a vector, and are solved for together.
    static constexpr std::size_t lanes = 8;

  private:
    std::shared_ptr<const SeparableMatrices> matrices;

    /// Row i has the entries from `starts[i]` up to `starts[i + 1]`, which end with 1 / D.
    std::vector<int> starts{0};

    /// For each group of eigenvalues, all entries with their lanes.
    std::vector<AlignedVector<float>> groups;
  };
} // namespace saiga
