#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "band_kernels.h"
#include "separable_kernels.h"

namespace saiga
{
  namespace
  {
    using separable_kernels::kernels;

    /// The first @p n_columns of a @p matrix, as rows.
    Dense<float>
    columns_of(const SparseRows &matrix, const int n_columns)
    {
      Dense<float> columns(n_columns, matrix.starts.size() - 1);
      for (std::size_t row = 0; row < columns.columns(); ++row)
        for (int at = matrix.starts[row]; at < matrix.starts[row + 1]; ++at)
          columns[matrix.columns[at]][row] = matrix.values[at];
      return columns;
    }

    /// The rows and columns of the free functions.
    Eigen::MatrixXd
    free_block(const Dense<float> &matrix)
    {
      const auto n = Eigen::Index(matrix.columns());
      return Eigen::Map<const Eigen::MatrixXf>(matrix[0], Eigen::Index(matrix.stride()), n)
        .topRows(n)
        .cast<double>();
    }

    /// Gives a work array a shape, and any entries.
    void
    reshape(Dense<float> &work, const std::size_t rows, const std::size_t columns)
    {
      if (work.rows() != rows || work.columns() != columns)
        work.reset(rows, columns);
    }

    /// The product lasts until this thread's next call.
    const Dense<float> &
    times(const SparseRows &matrix, const Dense<float> &x)
    {
      thread_local Dense<float> product;
      reshape(product, matrix.starts.size() - 1, x.columns());
      matrix.multiply(x, product);
      return product;
    }
  } // namespace

  SeparableMatrices::SeparableMatrices(Part plan, const Part &depth, std::vector<int> nodes)
    : plan(std::move(plan))
    , nodes(std::move(nodes))
    , depth_mass(columns_of(depth.mass, depth.size))
    , depth_stiffness(columns_of(depth.stiffness, depth.size))
    , modes(depth.n_free(), depth.n_free())
    , transposed_modes(modes)
    , in_order(this->plan.n_free() * modes.stride())
  {
    std::iota(in_order.begin(), in_order.end(), 0);

    // Any thread may get here, which rules out LAPACK.
    const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      free_block(depth_stiffness), free_block(depth_mass));
    for (int mode = 0; mode < depth.n_free(); ++mode)
      {
        eigenvalues.push_back(solver.eigenvalues()[mode]);
        for (int k = 0; k < depth.n_free(); ++k)
          modes[k][mode] = transposed_modes[mode][k] = rounded(solver.eigenvectors()(k, mode));
      }
  }

  void
  SeparableMatrices::scatter(const Dense<float> &from, float *const y) const
  {
    for (std::size_t row = 0, count = from.columns(); row < from.rows(); ++row)
      {
        const int *const   places = &nodes[row * depth_mass.rows()];
        const float *const values = from[row];
        for (std::size_t k = 0; k < count; ++k)
          y[places[k]] += values[k];
      }
  }

  void
  SeparableMatrices::add_mass_product(const float *const x, float *const y) const
  {
    thread_local Dense<float> work;
    reshape(work, plan.size, modes.rows());
    std::fill(work[plan.n_free()], work[plan.size], 0.F);
    kernels().gather(
      x, nodes.data(), int(depth_mass.rows()), plan.n_free(), int(modes.rows()), depth_mass, work);
    scatter(times(plan.mass, work), y);
  }

  void
  SeparableMatrices::add_fixed_products(const float *const x,
                                        float *const       mass,
                                        float *const       stiffness) const
  {
    Dense<float> work(plan.size, modes.rows());
    const int    n = int(depth_mass.rows());
    kernels().gather(x, nodes.data(), n, plan.size, n, depth_mass, work);
    scatter(times(plan.mass, work), mass);
    scatter(times(plan.stiffness, work), stiffness);
    kernels().gather(x, nodes.data(), n, plan.size, n, depth_stiffness, work);
    scatter(times(plan.mass, work), stiffness);
  }

  std::size_t
  SeparableMatrices::bytes() const
  {
    return 2 * plan.mass.bytes() + sizeof(int) * nodes.size();
  }

  SeparableFactor::SeparableFactor(std::shared_ptr<const SeparableMatrices> given,
                                   const double                             weight)
    : matrices(std::move(given))
  {
    const SparseRows &mass = matrices->plan.mass, &stiffness = matrices->plan.stiffness;
    const int         n = matrices->plan.n_free();
    for (int row = 0; row < n; ++row)
      starts.push_back(starts.back() + row + 1 -
                       *std::min_element(mass.columns.begin() + mass.starts[row],
                                         mass.columns.begin() + mass.starts[row + 1]));

    const std::vector<double>         &eigenvalues = matrices->eigenvalues;
    thread_local AlignedVector<double> entries;
    for (std::size_t first = 0; first < eigenvalues.size(); first += lanes)
      {
        std::array<double, lanes> factors;
        for (std::size_t lane = 0; lane < lanes; ++lane)
          factors[lane] = 1 + weight * eigenvalues[std::min(first + lane, eigenvalues.size() - 1)];
        entries.assign(starts.back() * lanes, 0);
        for (int row = 0; row < n; ++row)
          for (int at = mass.starts[row]; at < mass.starts[row + 1]; ++at)
            if (const int behind = row - mass.columns[at]; behind >= 0)
              for (std::size_t lane = 0; lane < lanes; ++lane)
                entries[(starts[row + 1] - 1 - behind) * lanes + lane] =
                  factors[lane] * mass.values[at] + weight * stiffness.values[at];

        kernels().factorize(starts, entries.data());
        for (int row = 0; row < n; ++row)
          if (!std::all_of(&entries[(starts[row + 1] - 1) * lanes],
                           entries.data() + starts[row + 1] * lanes,
                           [](const double inverse) { return inverse > 0; }))
            throw std::runtime_error("the matrix of a window is not positive definite.");
        std::transform(
          entries.begin(), entries.end(), groups.emplace_back(entries.size()).begin(), rounded);
      }
  }

  void
  SeparableFactor::solve(float *const x) const
  {
    const SeparableMatrices  &m      = *matrices;
    const int                 n_plan = m.plan.n_free(), n_depth = int(m.modes.rows());
    thread_local Dense<float> work, solution;
    reshape(work, n_plan, n_depth);
    reshape(solution, n_plan, n_depth);
    kernels().gather(x, m.nodes.data(), int(m.depth_mass.rows()), n_plan, n_depth, m.modes, work);
    for (std::size_t group = 0; group < groups.size(); ++group)
      kernels().solve(starts, groups[group].data(), group * lanes, work);
    kernels().gather(work[0],
                     m.in_order.data(),
                     int(work.stride()),
                     n_plan,
                     n_depth,
                     m.transposed_modes,
                     solution);
    std::fill_n(x, n_plan * n_depth, 0.F);
    m.scatter(solution, x);
  }

  std::size_t
  SeparableFactor::bytes() const
  {
    return sizeof(float) * lanes * groups.size() * starts.back();
  }
} // namespace saiga
