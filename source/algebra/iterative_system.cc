#include <saiga/algebra/linear_system.h>
#include <saiga/base/lru_cache.h>
#include <saiga/base/ranks.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

namespace saiga
{
  namespace
  {
    namespace Trilinos = dealii::TrilinosWrappers;
    using Index        = dealii::types::global_dof_index;

    /// A solve takes some tens of iterations. One that takes this many has stalled.
    constexpr unsigned int most_iterations = 5000;

    /// An incomplete factor costs as much as many solves, so it serves for all steps within this
    /// ratio. Each takes as much memory as a matrix, so few are kept.
    constexpr double reach_of_factor = 4, most_factors = 6;

    class IterativeSystem : public LinearSystem
    {
    public:
      IterativeSystem(const Matrices &matrices, const double tolerance)
        : tolerance(tolerance)
        , owned(matrices.size())
      {
        const std::vector<int> owners = matrices.owners();
        dealii::IndexSet       touched(matrices.size());
        for (int row = 0, rank = ranks::mine(); row < matrices.size(); ++row)
          if (matrices.touches(row))
            {
              touched.add_index(row);
              if (owners[row] == rank)
                owned.add_index(row);
            }

        // The whole rows, out of the lower triangle: their columns, and where their values are.
        std::vector<std::vector<Index>> columns(matrices.size()), places(columns.size());
        matrices.for_each_entry([&](const int row, const int column, const int at) {
          columns[row].push_back(column);
          places[row].push_back(at);
          if (column == row)
            return;
          columns[column].push_back(row);
          places[column].push_back(at);
        });
        Trilinos::SparsityPattern pattern(owned, owned, touched, MPI_COMM_WORLD, 0);
        for (const Index row : touched)
          pattern.add_entries(row, columns[row].begin(), columns[row].end());
        pattern.compress();

        const auto fill = [&](Trilinos::SparseMatrix &matrix, const std::vector<double> &values) {
          matrix.reinit(pattern);
          for (const Index row : touched)
            {
              std::vector<double> entries;
              for (const Index at : places[row])
                entries.push_back(values[at]);
              matrix.add(row, columns[row], entries, false);
            }
          matrix.compress(dealii::VectorOperation::add);
        };
        fill(mass, matrices.mass);
        fill(stiffness, matrices.stiffness);
        system.reinit(pattern);
        input.reinit(owned, MPI_COMM_WORLD);
        output.reinit(owned, MPI_COMM_WORLD);
      }

      std::vector<double>
      stiffness_times(const std::vector<double> &x) override
      {
        set(input, x);
        stiffness.vmult(output, input);
        return whole_output();
      }

      void
      solve(const double s, const std::vector<double> &b, std::vector<double> &x) override
      {
        if (s != present_s)
          {
            system.copy_from(mass);
            system.add(s, stiffness);
            present_s = s;
          }
        set(input, b);
        set(output, x);
        dealii::SolverControl control(most_iterations, tolerance * input.l2_norm());
        if (!std::isfinite(control.tolerance()))
          throw ranks::SharedFailure("the load of a time step is not finite.");
        try
          {
            if (control.tolerance() > 0)
              dealii::SolverCG<Trilinos::MPI::Vector>(control).solve(
                system, output, input, *preconditioner());
            else
              output = 0;
          }
        catch (const dealii::SolverControl::NoConvergence &)
          {
            throw ranks::SharedFailure(fmt::format(
              "conjugate gradients did not converge in {} steps. Set Solver/Method to direct.",
              control.last_step()));
          }
        x = whole_output();
      }

    private:
      void
      set(Trilinos::MPI::Vector &vector, const std::vector<double> &whole) const
      {
        double *entry = vector.begin();
        for (const Index row : owned)
          *entry++ = whole[row];
      }

      std::vector<double>
      whole_output() const
      {
        std::vector<double> whole(owned.size());
        const double       *entry = output.begin();
        for (const Index row : owned)
          whole[row] = *entry++;
        ranks::sum(whole);
        return whole;
      }

      /// For the present system, or for one close to it.
      std::shared_ptr<const Trilinos::PreconditionILU>
      preconditioner() const
      {
        const double size = present_s > 0 ? std::log(present_s) / std::log(reach_of_factor) : 0;
        return *factors.get({std::llround(size), int(present_s > 0), 0}, [&] {
          auto factor = std::make_shared<Trilinos::PreconditionILU>();
          // With one layer of overlap, two ranks need about half the iterations that they do
          // without.
          factor->initialize(system, Trilinos::PreconditionILU::AdditionalData(0, 0, 1, 1));
          return factor;
        });
      }

      double                 tolerance, present_s = -1;
      dealii::IndexSet       owned;
      Trilinos::SparseMatrix mass, stiffness, system;
      Trilinos::MPI::Vector  input, output;
      using Factors = LRUCache<std::shared_ptr<const Trilinos::PreconditionILU>>;
      Factors factors{Factors::room_for(most_factors)};
    };
  } // namespace

  std::unique_ptr<LinearSystem>
  make_iterative_system(const Matrices &matrices, const double tolerance)
  {
    return std::make_unique<IterativeSystem>(matrices, tolerance);
  }
} // namespace saiga
