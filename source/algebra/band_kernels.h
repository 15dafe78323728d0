#pragma once

#include <saiga/algebra/band.h>

namespace saiga
{
  /// Tiny entries become zero, since their products could be subnormal in single precision, which
  /// is slow. A window's lengths are in cells, so the entries that matter are about 1.
  inline float
  rounded(const double value)
  {
    constexpr double least_entry = 1e-20;
    return std::abs(value) < least_entry ? 0.F : float(value);
  }
} // namespace saiga

/// The inner loops of band.h, vectorized with Highway.
namespace saiga::band_kernels
{
  /// c -= a bᵀ, for 8 rows and @p length columns of a and b. All three are stored by columns.
  void
  subtract_product(const double *a, const double *b, int length, double *c);

  /// See SymmetricMatrix::add_product().
  void
  add_symmetric_product(const Blocks &matrix, const float *x, float *y);

  /// See BandFactor::solve().
  void
  solve(const Blocks &factor, std::initializer_list<float *> vectors);

  /// y = matrix · x, where @p y has its size already.
  void
  sparse_product(const SparseRows &matrix, const Dense<float> &x, Dense<float> &y);
} // namespace saiga::band_kernels
