#pragma once

#include <saiga/algebra/separable.h>

/// The vector loops of separable matrices. A skyline is the lower triangle of a matrix whose row i
/// has the entries from `starts[i]` up to `starts[i + 1]`, and ends on the diagonal. Each entry has
/// SeparableFactor::lanes numbers, of as many matrices.
namespace saiga::separable_kernels
{
  /// The loops for one instruction set.
  struct Kernels
  {
    /// Sets the first @p n_rows of @p to. Row i is the sum over k below @p count of
    /// `x[places[i * stride + k]]` times the row k of @p matrix.
    void (*gather)(const float        *x,
                   const int          *places,
                   int                 stride,
                   int                 n_rows,
                   int                 count,
                   const Dense<float> &matrix,
                   Dense<float>       &to);

    /// Replaces a skyline by the L of L D Lᵀ, with 1 / D on the diagonal.
    void (*factorize)(const std::vector<int> &starts, double *entries);

    /// Solves with such factors, for the columns of @p x from @p first on.
    void (*solve)(const std::vector<int> &starts,
                  const float            *entries,
                  std::size_t             first,
                  Dense<float>           &x);
  };

  /// Those for the best set that the processor has.
  const Kernels &
  kernels();
} // namespace saiga::separable_kernels
