#pragma once

#include <vector>

namespace saiga
{
  /// This rank's cells' share of the matrices in M u' + α K u = α f, where u = T̂ - T_c. Both are
  /// symmetric, so only the lower triangle is kept, in compressed rows.
  struct Matrices
  {
    std::vector<int>    starts, columns;
    std::vector<double> mass;
    /// With Nitsche's terms for the bottom.
    std::vector<double> stiffness;

    int
    size() const
    {
      return int(starts.size()) - 1;
    }

    /// The product of the whole matrix with the @p values of `mass` or `stiffness`, and @p x.
    std::vector<double>
    times(const std::vector<double> &values, const std::vector<double> &x) const;

    std::vector<double>
    row_sums(const std::vector<double> &values) const
    {
      return times(values, std::vector<double>(size(), 1.));
    }
  };
} // namespace saiga
