#pragma once

#include <vector>

namespace saiga
{
  /// The mass matrix M and the stiffness matrix K of the heat equation M u' + α K u = α f. Both are
  /// symmetric, so only the lower triangle is kept, in compressed rows with one pattern. On several
  /// ranks each holds the terms of its own cells, with the rows and columns of the whole mesh.
  struct Matrices
  {
    /// The entries of row i are those from `starts[i]` up to `starts[i + 1]`.
    std::vector<int> starts;
    /// The column of each entry. They rise within a row, and end on the diagonal.
    std::vector<int> columns;
    /// The entries of M: ∫ φ ψ.
    std::vector<double> mass;
    /// The entries of K: ∫ ∇φ·∇ψ, and Nitsche's terms where the temperature is given.
    std::vector<double> stiffness;

    /// The number of rows.
    int
    size() const
    {
      return int(starts.size()) - 1;
    }

    /// Calls `visit(row, column, place among the values)` for each entry of the lower triangle.
    template <typename Visit>
    void
    for_each_entry(const Visit &visit) const
    {
      for (int row = 0; row < size(); ++row)
        for (int at = starts[row]; at < starts[row + 1]; ++at)
          visit(row, columns[at], at);
    }

    /// Matrices of the size @p n, with the unknown i moved to `numbers[i]`. Entries that meet are
    /// added. Ours may be in any order within a row.
    Matrices
    renumbered(const std::vector<int> &numbers, int n) const;

    /// For each unknown, the last rank whose cells touch it. Collective.
    std::vector<int>
    owners() const;

    /// Whether this rank's cells touch an unknown.
    bool
    touches(const int row) const
    {
      return starts[row + 1] > starts[row];
    }

    /// The product of the whole matrix with the @p values of `mass` or `stiffness`, and @p x.
    std::vector<double>
    times(const std::vector<double> &values, const std::vector<double> &x) const;

    /// The sum of each whole row of the matrix with the @p values of `mass` or `stiffness`.
    std::vector<double>
    row_sums(const std::vector<double> &values) const
    {
      return times(values, std::vector<double>(size(), 1.));
    }
  };
} // namespace saiga
