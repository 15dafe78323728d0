#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/base/index.h>
#include <saiga/base/parameters.h>

namespace saiga
{
  /// The entries that this rank owns of a vector over the degrees of freedom.
  using OwnedVector = std::vector<double>;

  /// How the systems of a whole mesh are solved: the parameters in the subsection `Solver`.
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

  /// Solves with M + s K, where M and K are the Matrices of a whole mesh, and s is proportional to
  /// the time step. What is prepared for one s is kept for later steps. All ranks must make the
  /// same calls.
  class LinearSystem
  {
  public:
    virtual ~LinearSystem() = default;

    /// K times @p x.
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

  /// Cholesky factors of each rank's own cells, which a dense system joins on the unknowns that
  /// ranks share. This rank's vectors hold the @p owned unknowns. Returns nothing if a factor would
  /// have more than @p most_entries, or if the ranks share too many unknowns.
  std::unique_ptr<LinearSystem>
  make_divided_system(const Matrices &matrices, NumberRange owned, double most_entries);

  /// Conjugate gradients with ILU, on Trilinos matrices of which this rank has the @p owned rows.
  /// They stop when the residual is the share @p tolerance of the right-hand side.
  std::unique_ptr<LinearSystem>
  make_iterative_system(Matrices matrices, NumberRange owned, double tolerance);

  /// Chooses among make_direct_system(), make_divided_system() and make_iterative_system(), by the
  /// @p settings, the size of the @p matrices, the ranks and the memory. The other arguments are
  /// passed on.
  std::unique_ptr<LinearSystem>
  make_system(Matrices                matrices,
              NumberRange             owned,
              const std::vector<int> &order,
              const SolverSettings   &settings);
} // namespace saiga
