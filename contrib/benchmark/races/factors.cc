// The races of factoring and solving.

#include <saiga/algebra/band.h>
#include <saiga/algebra/cholesky.h>
#include <saiga/algebra/linear_system.h>

#include <fmt/core.h>

#include <numeric>
#include <optional>

#include "lapack.h"
#include "libraries.h"

namespace saiga::benchmark
{
  namespace
  {
    /// A large factor takes seconds, so it is made only this often.
    constexpr int rounds_of_factoring = 2;

    /// The tolerance of conjugate gradients, which gives them the accuracy of the others.
    constexpr double six_digits = 1e-6;

    /// Solves with a @p system, from a guess of zero.
    Entrant
    solving(const std::string &name,
            LinearSystem      &system,
            const Problem     &problem,
            const double       weight)
    {
      const auto x = std::make_shared<std::vector<double>>();
      return {name,
              [=, &system, &problem] {
                x->assign(problem.load.size(), 0);
                system.solve(weight, problem.load, *x);
              },
              [x, &problem] {
                return problem.error(*x);
              }};
    }
  } // namespace

  void
  race_band_factors(const Matrices &window)
  {
    const double      weight = 0.075; // θ Δt of a window, in its own units
    const Problem     problem(window, weight);
    LapackBand<float> theirs(window, problem.values);
    const std::string size = fmt::format("{} unknowns, band {}", theirs.size, theirs.band);

    std::optional<BandFactor> ours;
    Cholmod cholmod(problem, Cholmod::supernodes), without_blas(problem, Cholmod::columns);
    race("Factoring a window, " + size,
         {{"saiga",
           [&] {
             ours.emplace(window, weight);
           }},
          {"LAPACK spbtrf",
           [&] {
             (theirs = LapackBand<float>(window, problem.values)).factor();
           }},
          {"LAPACK dpbtrf",
           [&] {
             LapackBand<double>(window, problem.values).factor();
           }},
          cholmod.factoring(),
          without_blas.factoring()});

    std::vector<float> load(problem.load.begin(), problem.load.end()), x, y;
    load.resize(Blocks::padded(window.size()));
    race("Solving a window, " + size,
         {{"saiga",
           [&] { ours->solve((x = load).data()); },
           [&] {
             return problem.error({x.begin(), x.end()});
           }},
          {"LAPACK spbtrs",
           [&] { theirs.solve((y = load).data()); },
           [&] {
             return problem.error({y.begin(), y.end()});
           }},
          cholmod.solving(),
          without_blas.solving()});
  }

  void
  race_sparse_factors(const Matrices &mesh, const double weight)
  {
    const Problem     problem(mesh, weight);
    const std::string size = fmt::format("{} unknowns", mesh.size());

    Cholesky         ours(mesh.starts, mesh.columns);
    Cholesky::Factor factor;
    Cholmod          cholmod(problem, Cholmod::supernodes);
    Mumps<float>     mumps(problem);
    race("Factoring a mesh, " + size,
         {{"saiga, through CHOLMOD",
           [&] {
             factor = ours.factor(problem.values);
           }},
          cholmod.factoring(),
          mumps.factoring()},
         rounds_of_factoring);

    std::vector<double> x;
    const auto          iterative = make_iterative_system(mesh, six_digits);
    race("Solving a mesh, " + size,
         {{"saiga",
           [&] { ours.solve(factor, x = problem.load); },
           [&] {
             return problem.error(x);
           }},
          cholmod.solving(),
          mumps.solving(),
          solving("Trilinos, CG with ILU", *iterative, problem, weight)});
  }

  void
  race_divided_factors(const Matrices &mesh, const double weight)
  {
    const Problem     problem(mesh, weight);
    const std::string size = fmt::format("{} ranks, {} unknowns", ranks::count(), mesh.size());

    std::vector<int> order(mesh.size());
    std::iota(order.begin(), order.end(), 0);
    const auto ours = make_direct_system(mesh, order, true, HUGE_VAL);
    if (!ours)
      throw ranks::SharedFailure("the ranks share too many unknowns for a divided system.");
    Mumps<float>  single(problem);
    Mumps<double> doubled(problem);
    // A system factors in its first solve with each weight.
    double other_weight = weight;
    race("Factoring a mesh on " + size,
         {{"saiga",
           [&] {
             solving("", *ours, problem, other_weight *= 1.001).work();
           }},
          single.factoring(),
          doubled.factoring()},
         rounds_of_factoring);

    const auto iterative = make_iterative_system(mesh, six_digits);
    race("Solving a mesh on " + size,
         {solving("saiga", *ours, problem, weight),
          single.solving(),
          doubled.solving(),
          solving("Trilinos, CG with ILU", *iterative, problem, weight)});
  }
} // namespace saiga::benchmark
