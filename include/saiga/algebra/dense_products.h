#pragma once

#include <saiga/base/dense.h>

/// Small dense products, vectorized with Highway. Debian's serial OpenBLAS must not be called from
/// two threads at once, and these are.
namespace saiga
{
  /// c += aᵀ b. With @p lower_only, entries above the diagonal may be left out.
  void
  add_transposed_product(const Dense<double> &a,
                         const Dense<double> &b,
                         Dense<double>       &c,
                         bool                 lower_only = false);

  /// y = aᵀ x, where @p y has room for a's stride.
  void
  transposed_times(const Dense<float> &a, const float *x, float *y);
} // namespace saiga
