#include "shared_factor.h"

#include <saiga/base/ranks.h>

#include <deal.II/lac/lapack_templates.h>

#include "tile_packing.h"

namespace saiga
{
  namespace
  {
    using dealii::types::blas_int;

    /// Ranks take turns with this many rows, since the rows grow longer.
    constexpr int rows_per_turn = 16 * tile_side;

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
    const blas_int size    = n;
    blas_int       failure = 0;
    dealii::potrf("L", &size, share.data(), &size, &failure);
    if (ranks::max(std::abs(failure)) != 0)
      throw ranks::SharedFailure(
        "the system matrix is not positive definite. The mesh may be too distorted: try smaller cells.");

    for (int first = ranks::mine() * rows_per_turn; first < n;
         first += ranks::count() * rows_per_turn)
      {
        const std::size_t count = std::min(rows_per_turn, n - first), length = first + count;
        const std::vector<double> rows = rows_of_inverse(share, n, first, int(count));
        for (std::size_t row = 0; row < count; row += tile_side)
          strips.push_back(
            pack_strip(&rows[row * length], length, std::min(tile_side, count - row)));
      }
  }

  void
  SharedFactor::solve(std::vector<double> &x) const
  {
    const std::size_t n = x.size();
    ranks::sum(x);
    x.resize(n + tile_side);
    std::vector<double> sum(x.size());
    for (const std::vector<float> &strip : strips)
      add_outer_product(strip, x.data(), sum.data());
    sum.resize(n);
    ranks::sum(sum);
    x = std::move(sum);
  }
} // namespace saiga
