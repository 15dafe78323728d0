/// @file
/// The choice of the basis, the mesh and the accuracy.

#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// The kind of functions in which the numerical part of the temperature, the correction T̂, is
  /// sought.
  enum class Basis
  {
    spline,   ///< B-splines on hexahedra, as smooth as the geometry allows.
    lagrange, ///< Continuous Lagrange elements on the same hexahedra: deal.II's FE_Q.
    simplex   ///< Linear elements on six tetrahedra for each hexahedron: deal.II's FE_SimplexP.
  };

  /// How the mesh is made fine where the beam passes a wall.
  enum class Refinement
  {
    /// A tensor-product mesh whose knots lie closer together near those walls.
    graded,
    /// One hierarchical mesh for each layer, refined near those walls before anything is solved.
    local,
    /// A hierarchical mesh that starts as `local`, and is then adapted to an ErrorIndicator.
    adaptive,
    /// A coarse mesh on the whole part, and small fine meshes, the windows, only where and when an
    /// output needs them. Where a fine mesh of the whole part is needed all the same, as in
    /// plan_mesh(), this means `local`.
    windows,
    /// A tensor-product mesh whose cells are everywhere as small as the nearest wall needs: the
    /// baseline of a convergence study.
    uniform
  };

  /// The exception for a mesh that would have more cells than Discretization::cell_limit, or than
  /// its matrices can index.
  class MeshTooLarge : public InputError
  {
  public:
    using InputError::InputError;
  };

  /// Checks that a @p basis is available in the polynomial @p degree.
  /// @throws std::invalid_argument unless the degree is from 1 to 4, and 1 for tetrahedra.
  void
  require_valid_degree(Basis basis, int degree);

  /// The choice of the basis, the mesh and the accuracy, from the subsection `Discretization` of
  /// the parameters.
  struct Discretization
  {
    /// The kind of basis functions.
    Basis basis = Basis::spline;

    /// The polynomial degree in each direction: from 1 to 4, and 1 for tetrahedra.
    int degree = 3;

    /// How the mesh is refined. The default of the parameter file is `windows`, unlike the one
    /// here.
    Refinement refinement = Refinement::local;

    /// The default accuracy. The rules for cells and steps were fitted at it, and scale from it.
    static constexpr double standard_accuracy = 0.01;

    /// The size of the cells at the walls that the beam passes, in metres. Cells grow away from
    /// there. With 0, the size follows from the path and the accuracy.
    double wall_cell_size = 0;
    /// The error that is aimed at, as a share of a point's peak rise in temperature.
    double accuracy = standard_accuracy;

    /// The most cells that a mesh may have. It guards against running out of memory through a wrong
    /// unit.
    double cell_limit = 1e6;

    /// The parameter that the message blames if the mesh is too large, as Parameters::place() gives
    /// it.
    std::string size_place = "Discretization/Wall cell size";
    /// In metres: a bound on the cells that the accuracy chooses. A run lowers it to what its
    /// Conditions need.
    double largest_cell_size = infinity;

    /// The most iterations in a step whose loads depend on the temperature.
    int most_sweeps = 300;

    /// Whether old pulses are merged. If not, every pulse is kept, as in the paper.
    bool compresses_history = true;

    /// With 0, the steps follow from the path and the accuracy. Otherwise each pulse interval has
    /// so many.
    int steps_per_pulse = 0;

    /// The weight θ of a step's end. It is raised where a step would ring.
    double theta = 0.5;

    /// Declares the parameters of these settings in @p parameters.
    static void
    declare_parameters(Parameters &parameters);

    /// Reads the settings from @p parameters. A degree of 0 there becomes 3 for splines, 2 for
    /// Lagrange elements and 1 for tetrahedra. Tetrahedra are graded unless they are uniform.
    /// @throws InputError for tetrahedra of a higher degree, or with adaptive refinement.
    static Discretization
    from(const Parameters &parameters);

    /// The degree to give to the constructor of CellTree. It is that of the splines, and 1 for the
    /// other bases, whose functions reach no further than linear splines do.
    int
    grading_degree() const
    {
      return basis == Basis::spline ? degree : 1;
    }

    /// The size that a cell may have for this basis, degree and accuracy, as a share of its
    /// WallSurvey::image_distance(). It is 0.5 for cubic splines at an accuracy of 1 %.
    double
    size_ratio() const;

    /// The standard deviation of the narrowest Gaussian that the basis represents to the accuracy,
    /// in cell sizes. A pulse that has spread this far can be carried by the mesh.
    double
    resolved_sigma() const;

    /// Checks that a mesh of @p n_cells cells is allowed.
    /// @throws MeshTooLarge if that is more than the cell limit, or than the matrices can index.
    void
    require_within_limit(double n_cells) const;
  };
} // namespace saiga
