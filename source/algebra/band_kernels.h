#pragma once

#include <saiga/algebra/band.h>

// What the factorizations share with the vectorized products and solves of band.h.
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

  /// c -= a bᵀ, for 8 rows and @p length columns of a and b. All three are stored by columns.
  void
  subtract_product(const double *a, const double *b, int length, double *c);
} // namespace saiga
