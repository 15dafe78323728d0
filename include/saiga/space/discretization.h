#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  enum class Basis
  {
    spline,
    lagrange,
    simplex
  };

  enum class Refinement
  {
    graded,
    local,
    adaptive,
    /// No mesh of the whole part is fine. Where one is needed all the same, this means `local`.
    windows,
    /// Tensor-product cells of the wall's size in the whole part: the baseline of a study.
    uniform
  };

  /// A mesh with more cells than the limit.
  class MeshTooLarge : public InputError
  {
  public:
    using InputError::InputError;
  };

  /// Throws std::invalid_argument unless it is from 1 to 4, or 1 for tetrahedra.
  void
  require_valid_degree(Basis basis, int degree);

  /// The settings in `Discretization`.
  struct Discretization
  {
    Basis      basis      = Basis::spline;
    int        degree     = 3;
    Refinement refinement = Refinement::local;
    /// In metres. With 0, the accuracy decides.
    double wall_cell_size = 0;
    /// The error that is aimed at, as a share of a point's peak rise in temperature.
    double accuracy   = 0.01;
    double cell_limit = 1e6;
    /// The parameter to name when the mesh would be too large.
    std::string size_place = "Discretization/Wall cell size";
    /// In metres: a bound on the cells that the accuracy chooses. A run lowers it to what its
    /// Conditions need.
    double largest_cell_size = infinity;

    static void
    declare_parameters(Parameters &parameters);
    static Discretization
    from(const Parameters &parameters);

    /// The degree that a CellTree is graded for. Lagrange functions reach no further than linear
    /// splines.
    int
    grading_degree() const
    {
      return basis == Basis::spline ? degree : 1;
    }

    /// The size of a cell, over its distance from the beam by way of a wall, that gives the
    /// accuracy.
    double
    size_ratio() const;

    /// The σ, in cell sizes, from which the basis can carry a pulse to the accuracy.
    double
    resolved_sigma() const;

    /// Throws MeshTooLarge for more cells than the limit, or than the matrices can index.
    void
    require_within_limit(double n_cells) const;
  };
} // namespace saiga
