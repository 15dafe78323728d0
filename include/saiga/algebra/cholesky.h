#pragma once

#include <saiga/base/aligned.h>

#include <functional>
#include <memory>
#include <vector>

namespace saiga
{
  class CholmodFactor;

  /// Sparse Cholesky factors of matrices with one pattern, which is a lower triangle in compressed
  /// rows. CHOLMOD orders and factors. A solve only streams the factor through the processor, so
  /// we keep it in single precision, leave out what is negligible, and solve the branches of its
  /// tree on several threads.
  class Cholesky
  {
  public:
    /// The pattern must outlive us. The last @p n_last unknowns stay last, in their order, and
    /// their Schur complement is left to the caller.
    Cholesky(const std::vector<int> &starts, const std::vector<int> &columns, int n_last = 0);
    ~Cholesky();

    struct Factor
    {
      /// The supernodes' panels, one after the other.
      AlignedVector<float> tiles;
      /// For each supernode, where its panel starts, and the rows of its tiles.
      std::vector<std::size_t>      starts;
      std::vector<std::vector<int>> rows;
    };

    /// Of one factor, before any are left out.
    double
    n_entries() const
    {
      return double(size);
    }

    /// Throws std::runtime_error if the matrix is not positive definite, or memory runs out.
    Factor
    factor(const std::vector<double> &values);

    using LastSolver = std::function<void(std::vector<double> &)>;

    /// Replaces the right-hand side by the solution, to about six digits. @p solve_last does the
    /// same for the Schur complement.
    void
    solve(const Factor &factor, std::vector<double> &x, const LastSolver &solve_last = {});

    /// Of the matrix that was factored last, as a lower triangle in full columns.
    std::vector<double>
    schur_complement() const;

  private:
    /// Columns with one pattern. Its front is a vector of those columns and then of the rows below
    /// them, each part padded to whole tiles.
    struct Supernode
    {
      int first = 0, width = 0;
      /// The rows below, and where they are in the parent's front, or among the last unknowns.
      std::vector<int> rows, places;
      std::vector<int> children;
      std::size_t      front = 0, branch_size = 0;
    };

    void
    find_supernodes();
    void
    add_update(const Supernode &node, double *target) const;
    void
    forward(const Factor &factor, const std::vector<int> &siblings, const std::vector<double> &x);
    void
    backward(const Factor &factor, const std::vector<int> &siblings, std::vector<double> &x);
    std::size_t
    grain(const std::vector<int> &siblings) const;

    std::unique_ptr<CholmodFactor> cholmod;
    std::vector<Supernode>         nodes;
    std::vector<int>               roots, permutation;
    AlignedVector<double>          fronts;
    std::size_t                    size = 0;
    int                            n_last;
  };
} // namespace saiga
