#include "shared_factor.h"

#include <saiga/base/ranks.h>

#include <deal.II/lac/lapack_templates.h>

#include <algorithm>
#include <cmath>

namespace saiga
{
  namespace
  {
    using dealii::types::blas_int;

    /// Ranks take turns with this many rows, since the rows grow longer. LAPACK needs about as many
    /// to invert them at its full speed.
    constexpr int rows_per_turn = 128;

    /// A solve multiplies with this many rows and then with their transpose, so they are few enough
    /// to stay in the cache in between.
    constexpr int rows_per_product = 8;

    /// The @p count rows of L⁻¹ from @p first on, each up to the last one's diagonal.
    std::vector<double>
    rows_of_inverse(const std::vector<double> &l,
                    const blas_int             n,
                    const blas_int             first,
                    const blas_int             count)
    {
      const blas_int      length = first + count;
      std::vector<double> rows(std::size_t(length) * count);
      for (int i = 0; i < count; ++i)
        rows[std::size_t(i) * length + first + i] = 1;
      blas_int failure = 0;
      dealii::trtrs("L", "T", "N", &length, &count, l.data(), &n, rows.data(), &length, &failure);
      return rows;
    }
  } // namespace

  SharedFactor::SharedFactor(std::vector<double> share, const int n)
  {
    ranks::sum(share);
    const blas_int size = n, stride = std::max(n, 1);
    blas_int       failure = 0;
    dealii::potrf("L", &size, share.data(), &stride, &failure);
    if (ranks::max(std::abs(failure)) != 0)
      throw ranks::SharedFailure(
        "the system matrix is not positive definite. The mesh may be too distorted: try smaller cells.");

    for (int first = ranks::mine() * rows_per_turn; first < n;
         first += ranks::count() * rows_per_turn)
      {
        const int count = std::min(rows_per_turn, n - first);
        groups.push_back({count, first + count, rows_of_inverse(share, n, first, count)});
      }
  }

  void
  SharedFactor::solve(std::vector<double> &x) const
  {
    const double   one = 1, zero = 0;
    const blas_int step = 1;
    ranks::sum(x);
    std::vector<double> sum(x.size()), weights(rows_per_product);
    for (const Rows &rows : groups)
      for (int first = 0; first < rows.count; first += rows_per_product)
        {
          const blas_int count  = std::min(rows_per_product, rows.count - first),
                         length = rows.length;
          const double *const w = &rows.numbers[std::size_t(first) * length];
          dealii::gemv(
            "T", &length, &count, &one, w, &length, x.data(), &step, &zero, weights.data(), &step);
          dealii::gemv(
            "N", &length, &count, &one, w, &length, weights.data(), &step, &one, sum.data(), &step);
        }
    ranks::sum(sum);
    x = std::move(sum);
  }
} // namespace saiga
