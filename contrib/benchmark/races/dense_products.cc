// The races of products with small dense matrices.

#include <saiga/algebra/dense_products.h>
#include <saiga/base/json.h>

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/lapack_templates.h>
#include <deal.II/lac/vector.h>

#include <fmt/core.h>

#include <future>
#include <iostream>

#include "race.h"

namespace saiga::benchmark
{
  namespace
  {
    using dealii::types::blas_int;

    /// One random matrix, as saiga and as deal.II keep it.
    template <typename Number>
    struct Table
    {
      Table(const std::size_t rows, const std::size_t columns)
        : ours(rows, columns)
        , theirs(rows, columns)
      {
        const std::vector<double> numbers = random_vector(rows * columns);
        for (std::size_t at = 0; at < numbers.size(); ++at)
          ours[at / columns][at % columns] = theirs(at / columns, at % columns) =
            Number(numbers[at]);
      }

      Dense<Number>              ours;
      dealii::FullMatrix<Number> theirs;
    };

    /// AᵀA, where A has a row for each point and a column for each function.
    void
    race_cell_matrices(const blas_int points, const blas_int n)
    {
      const Table<double> a(points, n);
      std::vector<double> exact(n * n);
      for (blas_int k = 0; k < points; ++k)
        for (blas_int at = 0; at < n * n; ++at)
          exact[at] += a.ours[k][at / n] * a.ours[k][at % n];

      // With one matrix as both factors, deal.II would make use of the symmetry.
      const dealii::FullMatrix<double>    copy = a.theirs;
      dealii::FullMatrix<double>          theirs(n, n);
      Dense<double>                       ours;
      std::vector<dealii::Vector<double>> columns(n, dealii::Vector<double>(points)),
        rows(n, dealii::Vector<double>(n));
      for (blas_int at = 0; at < points * n; ++at)
        columns[at % n][at / n] = a.ours[at / n][at % n];
      race(fmt::format("A cell's matrix, {} by {}", points, n),
           {{"saiga",
             [&] {
               ours.reset(n, n);
               add_transposed_product(a.ours, a.ours, ours);
             },
             [&] {
               return relative_error(entries_of(ours, n, n), exact);
             }},
            {"deal.II FullMatrix, through BLAS",
             [&] { a.theirs.Tmmult(theirs, copy); },
             [&] {
               return relative_error(entries_of(theirs, n, n), exact);
             }},
            {"deal.II FullMatrix, without BLAS",
             [&] {
               for (blas_int i = 0; i < n; ++i)
                 a.theirs.Tvmult(rows[i], columns[i]);
             },
             [&] {
               return relative_error(entries_of(rows, n, n), exact);
             }}});
    }

  } // namespace

  void
  race_dense_products()
  {
    // Cubic functions: their gradients in a cell and in its plan.
    race_cell_matrices(3 * 64, 64);
    race_cell_matrices(2 * 16, 16);
  }

  void
  count_faults_of_blas()
  {
    constexpr int calls_per_thread = 500'000, points = 32, n = 16;
    // The threads have different matrices, or a buffer that they shared would do no harm.
    std::vector<dealii::FullMatrix<double>> tables(2, Table<double>(points, n).theirs),
      expected(2, dealii::FullMatrix<double>(n, n));
    const dealii::FullMatrix<double> common = tables[0];
    tables[1] *= 2;
    for (const int thread : {0, 1})
      tables[thread].Tmmult(expected[thread], common);

    const auto count = [&](const int thread) {
      dealii::FullMatrix<double> found(n, n);
      int                        faults = 0;
      for (int call = 0; call < calls_per_thread; ++call)
        {
          tables[thread].Tmmult(found, common);
          faults += int(!(found == expected[thread]));
        }
      return faults;
    };
    std::future<int> theirs = std::async(std::launch::async, count, 1);
    const int        mine   = count(0);
    std::cout << Json{{"calls", 2 * calls_per_thread}, {"faults", mine + theirs.get()}}
              << std::endl;
  }
} // namespace saiga::benchmark
