#pragma once

#include <algorithm>
#include <stdexcept>

#include "race.h"

// deal.II declares no banded routines.
extern "C" {
void
dpbtrf_(const char *, const int *, const int *, double *, const int *, int *);
void
spbtrf_(const char *, const int *, const int *, float *, const int *, int *);
void
spbtrs_(const char *,
        const int *,
        const int *,
        const int *,
        const float *,
        const int *,
        float *,
        const int *,
        int *);
void
ssbmv_(const char *,
       const int *,
       const int *,
       const float *,
       const float *,
       const int *,
       const float *,
       const int *,
       const float *,
       float *,
       const int *);
}

namespace saiga::benchmark
{
  /// A lower triangle in LAPACK's banded storage. In double precision it can only be factored.
  template <typename Number>
  class LapackBand
  {
  public:
    LapackBand(const Matrices &matrices, const std::vector<double> &values)
      : size(matrices.size())
    {
      for (int row = 0; row < size; ++row)
        band = std::max(band, row - matrices.columns[matrices.starts[row]]);
      stride = band + 1;
      numbers.resize(std::size_t(size) * stride);
      matrices.for_each_entry([&](const int row, const int column, const int at) {
        numbers[std::size_t(column) * stride + row - column] = Number(values[at]);
      });
    }

    /// y += A x
    void
    add_product(const float *x, float *y) const
    {
      const float factor = 1;
      ssbmv_("L", &size, &band, &factor, numbers.data(), &stride, x, &one, &factor, y, &one);
    }

    /// Replaces the matrix by its Cholesky factor.
    void
    factor()
    {
      int failure = 0;
      if constexpr (std::is_same_v<Number, float>)
        spbtrf_("L", &size, &band, numbers.data(), &stride, &failure);
      else
        dpbtrf_("L", &size, &band, numbers.data(), &stride, &failure);
      if (failure != 0)
        throw std::runtime_error("LAPACK could not factor the band.");
    }

    /// In place, after factor().
    void
    solve(float *x) const
    {
      int failure = 0;
      spbtrs_("L", &size, &band, &one, numbers.data(), &stride, x, &size, &failure);
    }

    int size, band = 0;

  private:
    static constexpr int one = 1;

    int                 stride = 0;
    std::vector<Number> numbers;
  };
} // namespace saiga::benchmark
