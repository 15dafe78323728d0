#pragma once

#include <saiga/base/dense.h>

// Small dense products, which any thread may call at any time. BLAS is about as fast, but Debian's
// serial OpenBLAS gives wrong results when two threads call it at once.
namespace saiga
{
  /// Adds the transpose of @p a times @p b to @p c, which must have that size already. With
  /// @p lower_only, entries above the diagonal may be left out.
  void
  add_transposed_product(const Dense<double> &a,
                         const Dense<double> &b,
                         Dense<double>       &c,
                         bool                 lower_only = false);

} // namespace saiga
