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
    /// Orders the unknowns for the pattern of @p starts and @p columns, which are as in Matrices
    /// and must outlive this object. The last @p n_last unknowns stay last, in their order, and are
    /// not eliminated: see Factor::schur_complement.
    Cholesky(const std::vector<int> &starts, const std::vector<int> &columns, int n_last = 0);
    ~Cholesky();

    /// The factor of one matrix, as factor() makes it and solve() reads it. A supernode is a run of
    /// its columns with one pattern, and is stored in tiles of 8 by 8.
    struct Factor
    {
      /// The tiles of all supernodes, one after the other.
      AlignedVector<float> tiles;
      /// For each supernode, where its tiles start.
      std::vector<std::size_t> starts;
      /// For each supernode, the first row of each of its tiles.
      std::vector<std::vector<int>> rows;
      /// The dense matrix that remains for the last unknowns when all others are eliminated. It is
      /// stored by whole columns, of which only the lower triangle is set. solve() does not read
      /// it.
      std::vector<double> schur_complement;
    };

    /// The number of entries of one factor, before negligible ones are left out. Each takes 4
    /// bytes.
    double n_entries = 0;

    /// Factors the matrix that has these @p values in the pattern. Throws std::runtime_error if it
    /// is not positive definite, or if memory runs out.
    Factor
    factor(const std::vector<double> &values);

    /// Replaces a right-hand side on the last unknowns by the solution with the Schur complement.
    using LastSolver = std::function<void(std::vector<double> &)>;

    /// Replaces the right-hand side @p x by the solution with a @p factor, to about six digits.
    /// @p solve_last is needed if there are last unknowns. One thread may call this at a time.
    void
    solve(const Factor &factor, std::vector<double> &x, const LastSolver &solve_last = {});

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
    int                            n_last;
  };
} // namespace saiga
