#pragma once

#include <saiga/algebra/factor.h>
#include <saiga/algebra/matrices.h>
#include <saiga/base/parameters.h>

#include <functional>

namespace saiga
{
  /// How the systems of level 0 are solved: the parameters in the subsection `Solver`.
  struct SolverSettings
  {
    /// The kinds of solver.
    enum class Method
    {
      /// Direct while the factors fit into memory, and otherwise iterative.
      automatic,
      /// Cholesky factors.
      direct,
      /// Conjugate gradients.
      iterative
    };

    /// The kind of solver that is asked for.
    Method method = Method::automatic;
    /// Conjugate gradients stop when the residual is this share of the right-hand side.
    double tolerance = 1e-8;

    /// Adds the subsection `Solver` to the @p parameters.
    static void
    declare_parameters(Parameters &parameters);

    /// Reads that subsection.
    static SolverSettings
    from(const Parameters &parameters);
  };

  /// A Factor whose solves all ranks take together.
  class CollectiveFactor : public Factor
  {
  public:
    /// @p solver does what solve() does.
    explicit CollectiveFactor(std::function<void(float *)> solver)
      : solver(std::move(solver))
    {}

    void
    solve(float *const x) const override
    {
      solver(x);
    }

    bool
    holds_for_all(bool condition) const override;

  private:
    std::function<void(float *)> solver;
  };

  /// Solves with M + s K, where M and K are the sums of all ranks' Matrices, and s is proportional
  /// to the time step. What is prepared for one s is kept for later steps. The ranks divide the
  /// matrices and their factors, while each has all of a vector. All calls are collective.
  class LinearSystem
  {
  public:
    virtual ~LinearSystem() = default;

    /// K times @p x.
    virtual std::vector<double>
    stiffness_times(const std::vector<double> &x) = 0;

    /// Solves (M + s K) x = b for a change of the field, to six digits at least. @p x holds a
    /// guess.
    virtual void
    solve(double s, const std::vector<double> &b, std::vector<double> &x) = 0;

    /// Solves M x = b for a whole field, which needs more digits.
    virtual void
    solve_mass(const std::vector<double> &b, std::vector<double> &x)
    {
      solve(0, b, x);
    }

    /// For a scheme in single precision, with @p n unknowns and right-hand sides in the @p unit. It
    /// must not outlive us.
    CollectiveFactor
    as_factor(int n, double s, double unit = 1);
  };

  /// Cholesky factors, one for each s. If it @p is_divided, each rank factors its own @p matrices,
  /// and a dense system joins them on the unknowns that ranks share. Otherwise the first rank
  /// factors all. The unknowns are taken in an @p order that does not depend on the ranks.
  ///
  /// Returns nothing if a factor would have more than @p most_entries, or if the ranks share too
  /// many unknowns.
  std::unique_ptr<LinearSystem>
  make_direct_system(const Matrices         &matrices,
                     const std::vector<int> &order,
                     bool                    is_divided,
                     double                  most_entries);

  /// Conjugate gradients with ILU, on Trilinos matrices. They stop when the residual is the share
  /// @p tolerance of the right-hand side.
  std::unique_ptr<LinearSystem>
  make_iterative_system(const Matrices &matrices, double tolerance);

  /// Chooses between the two, by the @p settings, the size of the @p matrices, the ranks and the
  /// memory.
  std::unique_ptr<LinearSystem>
  make_system(const Matrices         &matrices,
              const std::vector<int> &order,
              const SolverSettings   &settings);

  /// A smaller system is solved in about the time that ranks need to exchange its vectors.
  constexpr int least_unknowns_to_divide = 4000;
} // namespace saiga
