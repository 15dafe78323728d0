#pragma once

#include <saiga/base/dense.h>
#include <saiga/spline/knot_vector.h>

namespace saiga
{
  /// Applies a small @p matrix, of @p n columns, to one direction of a tensor product. Each product
  /// has a row, in lexicographic order, and that direction has the @p stride.
  inline void
  transform_rows(const std::vector<SpanValues> &matrix,
                 const std::size_t              n,
                 const std::size_t              stride,
                 Dense<double>                 &rows)
  {
    thread_local Dense<double> result;
    const std::size_t          m = matrix.size(), width = rows.stride();
    result.reset(rows.rows() / n * m, rows.columns());
    for (std::size_t row = 0; row < result.rows(); ++row)
      for (std::size_t a = 0; a < n; ++a)
        if (const double weight = matrix[row / stride % m][a]; weight != 0)
          {
            const double *const source = rows[row % stride + stride * (a + n * (row / stride / m))];
            double *const       target = result[row];
            for (std::size_t i = 0; i < width; ++i)
              target[i] += weight * source[i];
          }
    std::swap(rows, result);
  }
} // namespace saiga
