// The races of products with sparse matrices.

#include <saiga/algebra/band.h>
#include <saiga/algebra/linear_system.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <fmt/core.h>

#include "algebra/stiffness.h"
#include "lapack.h"

namespace saiga::benchmark
{
  namespace
  {
    /// A symmetric matrix as deal.II keeps it, with both triangles, in single precision.
    struct DealMatrix
    {
      DealMatrix(const Matrices &lower, const std::vector<double> &values)
      {
        dealii::DynamicSparsityPattern couplings(lower.size());
        lower.for_each_entry([&](const int i, const int j, int) {
          couplings.add(i, j);
          couplings.add(j, i);
        });
        pattern.copy_from(couplings);
        matrix.reinit(pattern);
        lower.for_each_entry([&](const int i, const int j, const int at) {
          matrix.set(i, j, float(values[at]));
          matrix.set(j, i, float(values[at]));
        });
      }

      dealii::SparsityPattern     pattern;
      dealii::SparseMatrix<float> matrix;
    };

    /// The product of a sparse matrix with the values of a few steps at once.
    void
    race_sparse_rows(const Matrices &window, const std::size_t steps)
    {
      // The lower triangle of the mass matrix stands in for the columns of the fixed nodes.
      const std::size_t n = window.size();
      const SparseRows  ours{
        window.starts, window.columns, {window.mass.begin(), window.mass.end()}};
      dealii::DynamicSparsityPattern couplings(n);
      window.for_each_entry([&](const int i, const int j, int) { couplings.add(i, j); });
      dealii::SparsityPattern pattern;
      pattern.copy_from(couplings);
      dealii::SparseMatrix<float> theirs(pattern);

      const std::vector<double>          numbers = random_vector(n * steps);
      Dense<float>                       x(n, steps);
      std::vector<dealii::Vector<float>> columns(steps, dealii::Vector<float>(n)),
        results = columns;
      for (std::size_t at = 0; at < numbers.size(); ++at)
        x[at / steps][at % steps] = columns[at % steps][at / steps] = float(numbers[at]);
      std::vector<double> exact(n * steps);
      window.for_each_entry([&](const int i, const int j, const int at) {
        theirs.set(i, j, ours.values[at]);
        for (std::size_t step = 0; step < steps; ++step)
          exact[i * steps + step] += window.mass[at] * x[j][step];
      });

      Dense<float> y;
      race(fmt::format("A window's data from its parent, {} steps", steps),
           {{"saiga",
             [&] { y = ours.times(x); },
             [&] {
               return relative_error(entries_of(y, n, steps), exact);
             }},
            {"deal.II SparseMatrix",
             [&] {
               for (std::size_t step = 0; step < steps; ++step)
                 theirs.vmult(results[step], columns[step]);
             },
             [&] {
               std::vector<double> found(exact.size());
               for (std::size_t at = 0; at < found.size(); ++at)
                 found[at] = results[at % steps][at / steps];
               return relative_error(found, exact);
             }}});
    }
  } // namespace

  void
  race_window_products(const Matrices &window)
  {
    const std::vector<double> given = random_vector(window.size()),
                              exact = window.times(window.mass, given);
    const SymmetricMatrix   ours(window);
    const LapackBand<float> band(window, window.mass);
    const DealMatrix        deal(window, window.mass);

    const dealii::Vector<float> x(given.begin(), given.end());
    dealii::Vector<float>       by_deal(x.size());
    std::vector<float>          padded(given.begin(), given.end()), by_us, by_blas;
    padded.resize(Blocks::padded(window.size()));
    const std::vector<float> zeros(padded.size());
    race(
      fmt::format("M times a vector in a window, {} unknowns", window.size()),
      {{"saiga",
        [&] { ours.add_product(padded.data(), (by_us = zeros).data()); },
        error_of(by_us, exact)},
       {"BLAS ssbmv",
        [&] { band.add_product(padded.data(), (by_blas = zeros).data()); },
        error_of(by_blas, exact)},
       {"deal.II SparseMatrix", [&] { deal.matrix.vmult(by_deal, x); }, error_of(by_deal, exact)}});
    race_sparse_rows(window, 8);
  }

  void
  race_stiffness_products(const Matrices &mesh)
  {
    const std::vector<double> given = random_vector(mesh.size()),
                              exact = mesh.times(mesh.stiffness, given);
    Stiffness        ours(mesh);
    const DealMatrix deal(mesh, mesh.stiffness);
    const auto       trilinos = make_iterative_system(mesh, 1e-6);

    const dealii::Vector<double> x(given.begin(), given.end());
    dealii::Vector<double>       by_deal(x.size());
    std::vector<double>          by_us, by_trilinos;
    race(
      fmt::format("K times a vector on a mesh, {} unknowns", mesh.size()),
      {{"saiga", [&] { by_us = ours.times(given); }, error_of(by_us, exact)},
       {"deal.II SparseMatrix", [&] { deal.matrix.vmult(by_deal, x); }, error_of(by_deal, exact)},
       {"Trilinos",
        [&] { by_trilinos = trilinos->stiffness_times(given); },
        error_of(by_trilinos, exact)}});
  }
} // namespace saiga::benchmark
