#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/base/index.h>
#include <saiga/base/parameters.h>

namespace saiga
{
  /// The entries that this rank owns of a vector over the degrees of freedom.
  using OwnedVector = std::vector<double>;

  /// The settings in `Solver`.
  struct SolverSettings
  {
    enum class Method
    {
      automatic,
      direct,
      iterative
    };

    Method method    = Method::automatic;
    double tolerance = 1e-8;

    static void
    declare_parameters(Parameters &parameters);
    static SolverSettings
    from(const Parameters &parameters);
  };

  /// The systems M + s K of one space. All calls are collective.
  class LinearSystem
  {
  public:
    virtual ~LinearSystem() = default;

    virtual OwnedVector
    stiffness_times(const OwnedVector &x) = 0;

    /// Solves (M + s K) x = b for a change of the field, to six digits at least. @p x holds a
    /// guess.
    virtual void
    solve(double s, const OwnedVector &b, OwnedVector &x) = 0;

    /// Solves M x = b for a whole field, which needs more digits.
    virtual void
    solve_mass(const OwnedVector &b, OwnedVector &x)
    {
      solve(0, b, x);
    }
  };

  /// Cholesky factors on the first rank, one for each s, with the unknowns in an @p order that does
  /// not depend on the ranks. Returns nothing if a factor would have more than @p most_entries.
  std::unique_ptr<LinearSystem>
  make_direct_system(const Matrices &matrices, const std::vector<int> &order, double most_entries);

  /// Cholesky factors of each rank's own cells. Returns nothing if one would have more than
  /// @p most_entries, or if the ranks share too many unknowns.
  std::unique_ptr<LinearSystem>
  make_divided_system(const Matrices &matrices, NumberRange owned, double most_entries);

  /// Trilinos matrices that are divided among the ranks, and conjugate gradients with ILU.
  std::unique_ptr<LinearSystem>
  make_iterative_system(Matrices matrices, NumberRange owned, double tolerance);

  /// The one of those three that the @p settings and the size call for.
  std::unique_ptr<LinearSystem>
  make_system(Matrices                matrices,
              NumberRange             owned,
              const std::vector<int> &order,
              const SolverSettings   &settings);
} // namespace saiga
