#pragma once

#include <cholmod.h>

#include <vector>

namespace saiga
{
  /// CHOLMOD's ordering of one pattern, and its supernodal factor of one matrix at a time. The
  /// arguments are those of Cholesky.
  class CholmodFactor
  {
  public:
    CholmodFactor(const std::vector<int> &starts, const std::vector<int> &columns, int n_last);
    CholmodFactor(const CholmodFactor &) = delete;
    CholmodFactor &
    operator=(const CholmodFactor &) = delete;
    ~CholmodFactor();

    /// Whether CHOLMOD could lay out the factor. If not, factorize() throws, and nothing else may
    /// be called.
    bool
    fits() const
    {
      return factor != nullptr;
    }

    /// The unknown in each column of the factor.
    std::vector<int>
    permutation() const;

    /// Consecutive columns with one pattern. Its rows start with those of its own columns.
    struct Supernode
    {
      int        first, width, height;
      const int *rows;
      /// By columns. Null until a matrix is factored.
      const double *numbers;
    };

    Supernode
    supernode(int s) const;

    /// The number of the supernode that holds a @p column.
    int
    supernode_of(int column) const;

    /// Replaces the factor by that of the matrix with these @p values.
    void
    factorize(const std::vector<double> &values);

    /// The factor's diagonal.
    std::vector<double>
    diagonal() const;

    /// See Cholesky::Factor::schur_complement.
    std::vector<double>
    schur_complement() const;

  private:
    void
    require_success() const;

    const std::vector<int> &starts, &columns;
    int                     n_last;
    cholmod_common          common{};
    cholmod_factor         *factor = nullptr;
  };
} // namespace saiga
