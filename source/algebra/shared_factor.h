#pragma once

#include <cstddef>
#include <vector>

namespace saiga
{
  /// The inverse of a dense matrix S = L Lᵀ that is a sum over the ranks. S⁻¹ is the sum of w wᵀ
  /// over the rows w of L⁻¹, so each rank keeps some rows, and applies them without waiting for
  /// the others. All calls are collective.
  class SharedFactor
  {
  public:
    /// @p share is this rank's term of S, as a lower triangle in @p n full columns.
    SharedFactor(std::vector<double> share, int n);

    /// Replaces this rank's term of the right-hand side by the solution, to about six digits.
    void
    solve(std::vector<double> &x) const;

  private:
    /// Eight rows each, as the columns of tiles in single precision.
    std::vector<std::vector<float>> strips;
  };
} // namespace saiga
