#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/base/index.h>

#include <functional>
#include <string>

/// Times saiga's own solvers and kernels beside the libraries that could take their place.
#include <saiga/algebra/matrices.h>

namespace saiga::benchmark
{
  /// One way to do a task.
  struct Entrant
  {
    std::string           name;
    std::function<void()> work;
    /// The relative error of what `work` gave last. It is left empty for a task that has no result
    /// of its own.
    std::function<double()> error{};
  };

  /// Runs the @p entrants in turn for some @p rounds, and prints a line of JSON with the least
  /// processor time and the error of each. The first entrant is saiga's. The call is collective,
  /// and the slowest rank counts.
  void
  race(const std::string &task, const std::vector<Entrant> &entrants, int rounds = 7);

  /// Single-precision numbers between -1 and 1, which are the same in each call and on each rank.
  std::vector<double>
  random_vector(std::size_t size);

  /// The Euclidean norm of the error, over that of the @p exact vector.
  double
  relative_error(const std::vector<double> &found, const std::vector<double> &exact);

  /// Entrant::error, for a vector that is @p found and one that is @p exact.
  template <typename Vector>
  std::function<double()>
  error_of(const Vector &found, const std::vector<double> &exact)
  {
    return [&] {
      return relative_error({found.begin(), found.end()}, exact);
    };
  }

  /// The entries of a matrix, row after row.
  template <typename Matrix>
  std::vector<double>
  entries_of(const Matrix &matrix, const std::size_t rows, const std::size_t columns)
  {
    std::vector<double> entries;
    for (std::size_t i = 0; i < rows; ++i)
      for (std::size_t j = 0; j < columns; ++j)
        entries.push_back(matrix[i][j]);
    return entries;
  }

  /// The system (M + weight · K) x = load, with a random solution.
  struct Problem
  {
    /// The @p matrices are this rank's share, and must outlive us.
    Problem(const Matrices &matrices, double weight);

    /// The relative error in the energy norm, for the whole of a vector on every rank.
    double
    error(std::vector<double> found) const;

    const Matrices &matrices;
    /// This rank's share of the entries of M + weight · K.
    std::vector<double> values;
    std::vector<double> solution, load;
  };

  /// The banded factor of a window, against LAPACK and CHOLMOD.
  void
  race_band_factors(const Matrices &window);

  /// The factor of a whole mesh on one rank, against CHOLMOD and MUMPS.
  void
  race_sparse_factors(const Matrices &mesh, double weight);

  /// The factors of a whole mesh on several ranks, against MUMPS and conjugate gradients.
  void
  race_divided_factors(const Matrices &mesh, double weight);

  /// The sparse products of a window, against deal.II and BLAS.
  void
  race_window_products(const Matrices &window);

  /// The product with the stiffness matrix of a whole mesh, against deal.II and Trilinos.
  void
  race_stiffness_products(const Matrices &mesh);

  /// The products on one cell and on one facet, against deal.II and BLAS.
  void
  race_dense_products();

  /// Prints a line of JSON with the number of products that BLAS gets wrong while two threads call
  /// it. The fault needs both to run at the same instant, so a count of 0 proves nothing.
  void
  count_faults_of_blas();
} // namespace saiga::benchmark
