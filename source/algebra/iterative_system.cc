#include <saiga/algebra/linear_system.h>
#include <saiga/base/ranks.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <list>

namespace saiga
{
  namespace
  {
    namespace Trilinos = dealii::TrilinosWrappers;
    using Index        = dealii::types::global_dof_index;

    /// A solve takes some tens of iterations. One that takes this many has stalled.
    constexpr unsigned int most_iterations = 5000;

    /// An incomplete factor costs as much as many solves, so it also serves for steps up to this
    /// many times as long or as short. Steps are powers of two, so that is one size either way.
    constexpr double reach_of_factor = 3;

    /// Each takes as much memory as a matrix. This many cover up to twelve sizes of step.
    constexpr std::size_t most_factors = 4;

    /// Reads whole rows out of lower triangles.
    class WholeRows
    {
    public:
      explicit WholeRows(const Matrices &matrices)
        : matrices(matrices)
        , above(matrices.size())
      {
        for (int row = 0; row < matrices.size(); ++row)
          for (int at = matrices.starts[row]; at < matrices.starts[row + 1] - 1; ++at)
            above[matrices.columns[at]].emplace_back(row, at);
      }

      /// Calls `visit(row, columns, entries)` for each row that is not empty.
      template <typename Visit>
      void
      for_each(const std::vector<double> &values, const Visit &visit) const
      {
        std::vector<Index>  columns;
        std::vector<double> entries;
        for (int row = 0; row < matrices.size(); ++row)
          {
            columns.assign(matrices.columns.begin() + matrices.starts[row],
                           matrices.columns.begin() + matrices.starts[row + 1]);
            entries.assign(values.begin() + matrices.starts[row],
                           values.begin() + matrices.starts[row + 1]);
            for (const auto &[column, at] : above[row])
              {
                columns.push_back(column);
                entries.push_back(values[at]);
              }
            if (!columns.empty())
              visit(row, columns, entries);
          }
      }

    private:
      const Matrices                               &matrices;
      std::vector<std::vector<std::pair<int, int>>> above;
    };

    class IterativeSystem : public LinearSystem
    {
    public:
      IterativeSystem(const Matrices &matrices, const NumberRange range, const double tolerance)
        : tolerance(tolerance)
      {
        dealii::IndexSet owned(matrices.size());
        owned.add_range(range.begin, range.end);
        dealii::IndexSet touched = owned;
        for (int row = 0; row < matrices.size(); ++row)
          if (!range.contains(row) && matrices.starts[row + 1] > matrices.starts[row])
            touched.add_index(row);

        const WholeRows           rows(matrices);
        Trilinos::SparsityPattern pattern(owned, owned, touched, MPI_COMM_WORLD, 0);
        rows.for_each(matrices.mass, [&](const int row, auto &columns, auto &) {
          pattern.add_entries(row, columns.begin(), columns.end(), true);
        });
        pattern.compress();
        const auto fill = [&](Trilinos::SparseMatrix &matrix, const std::vector<double> &values) {
          matrix.reinit(pattern);
          rows.for_each(values, [&](const int row, auto &columns, auto &entries) {
            matrix.add(row, columns, entries, false);
          });
          matrix.compress(dealii::VectorOperation::add);
        };
        fill(mass, matrices.mass);
        fill(stiffness, matrices.stiffness);
        system.reinit(pattern);
        input.reinit(owned, MPI_COMM_WORLD);
        output.reinit(owned, MPI_COMM_WORLD);
      }

      OwnedVector
      stiffness_times(const OwnedVector &x) override
      {
        std::copy(x.begin(), x.end(), input.begin());
        stiffness.vmult(output, input);
        return {output.begin(), output.end()};
      }

      void
      solve(const double s, const OwnedVector &b, OwnedVector &x) override
      {
        if (s != present_s)
          {
            system.copy_from(mass);
            system.add(s, stiffness);
            present_s = s;
          }
        std::copy(b.begin(), b.end(), input.begin());
        std::copy(x.begin(), x.end(), output.begin());
        dealii::SolverControl control(most_iterations, tolerance * input.l2_norm());
        if (!std::isfinite(control.tolerance()))
          throw ranks::SharedFailure("the load of a time step is not finite.");
        try
          {
            if (control.tolerance() > 0)
              dealii::SolverCG<Trilinos::MPI::Vector>(control).solve(
                system, output, input, preconditioner());
            else
              output = 0;
          }
        catch (const dealii::SolverControl::NoConvergence &)
          {
            throw ranks::SharedFailure(fmt::format(
              "conjugate gradients did not converge in {} steps. Set Solver/Method to direct.",
              control.last_step()));
          }
        std::copy(output.begin(), output.end(), x.begin());
      }

    private:
      /// For the present system, or for one close to it.
      const Trilinos::PreconditionILU &
      preconditioner()
      {
        for (const auto &[s, factor] : factors)
          if (s <= reach_of_factor * present_s && present_s <= reach_of_factor * s)
            return *factor;
        if (factors.size() == most_factors)
          factors.pop_front();
        auto &factor =
          *factors.emplace_back(present_s, std::make_unique<Trilinos::PreconditionILU>()).second;
        // With one layer of overlap, two ranks need about half the iterations that they do without.
        factor.initialize(system, Trilinos::PreconditionILU::AdditionalData(0, 0, 1, 1));
        return factor;
      }

      double                 tolerance, present_s = -1;
      Trilinos::SparseMatrix mass, stiffness, system;
      Trilinos::MPI::Vector  input, output;
      std::list<std::pair<double, std::unique_ptr<Trilinos::PreconditionILU>>> factors;
    };
  } // namespace

  std::unique_ptr<LinearSystem>
  make_iterative_system(Matrices matrices, const NumberRange owned, const double tolerance)
  {
    const Matrices consumed = std::move(matrices);
    return std::make_unique<IterativeSystem>(consumed, owned, tolerance);
  }
} // namespace saiga
