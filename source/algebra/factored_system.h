#pragma once

#include <saiga/algebra/linear_system.h>

#include <algorithm>

namespace saiga
{
  /// A system whose factors are kept in single precision.
  class FactoredSystem : public LinearSystem
  {
  public:
    /// A second solve, for the residual, gives the digits that the factor lacks.
    void
    solve_mass(const OwnedVector &b, OwnedVector &x) final
    {
      solve(0, b, x);
      OwnedVector residual = mass_times(x), step(x.size());
      std::transform(b.begin(), b.end(), residual.begin(), residual.begin(), std::minus());
      solve(0, residual, step);
      std::transform(x.begin(), x.end(), step.begin(), x.begin(), std::plus());
    }

  private:
    virtual OwnedVector
    mass_times(const OwnedVector &x) = 0;
  };
} // namespace saiga
