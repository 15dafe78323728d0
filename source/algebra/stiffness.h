#pragma once

#include <saiga/algebra/matrices.h>

#include "sparse_kernels.h"

namespace saiga
{
  /// K in single precision. It acts on differences, so that constants and the energy stay exact.
  class Stiffness
  {
  public:
    explicit Stiffness(const Matrices &matrices);

    std::vector<double>
    times(std::vector<double> x);

  private:
    void
    add_band(const Matrices &matrices, int first_row);

    std::vector<double> row_sums;
    Bands               bands;
    /// Their number is fixed, so that the sums do not depend on the threads.
    std::array<std::vector<double>, 4> shares;
  };
} // namespace saiga
