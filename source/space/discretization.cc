#include <saiga/base/tolerances.h>
#include <saiga/space/discretization.h>

#include <algorithm>

namespace saiga
{
  namespace
  {
    /// In the order of the enumeration.
    constexpr std::array refinement_names{"graded", "local", "adaptive", "windows", "uniform"};
  } // namespace

  void
  require_valid_degree(const Basis basis, const int degree)
  {
    if (degree < 1 || degree > (basis == Basis::simplex ? 1 : 4))
      throw std::invalid_argument(
        fmt::format("the degree is {}, but must be from 1 to 4, and 1 for tetrahedra.", degree));
  }

  void
  Discretization::declare_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      "Discretization/Accuracy",
      0.01,
      "",
      {1e-5, 0.2},
      "The error that is aimed at, as a share of a point's peak rise in temperature. It governs the mesh, the time steps and the compression of the history. A run warns if its estimated error is larger.");
    parameters.declare_choice(
      "Discretization/Basis",
      "spline",
      {"spline", "lagrange", "simplex"},
      "Smooth splines, FE_Q on the same hexahedra, or linear tetrahedra (FE_SimplexP).");
    parameters.declare_integer(
      "Discretization/Degree",
      0,
      {0, 4},
      "The polynomial degree. With 0: 3 for splines, 2 for Lagrange elements and 1 for tetrahedra.");
    parameters.declare_number(
      "Discretization/Wall cell size",
      0,
      "m",
      {0, 10},
      "The size of the cells at the walls that the beam passes. Cells grow away from there. Windows are refined at least that far. With 0, it follows from the scan and the accuracy.");
    parameters.declare_choice(
      "Discretization/Refinement",
      "windows",
      {refinement_names.begin(), refinement_names.end()},
      "Tensor-product knots, one hierarchical mesh for each layer, a hierarchical mesh that follows an error indicator, a coarse mesh with nested windows where an output looks, or cells of one size. Tetrahedra are graded unless they are uniform. Linear elements take 'local' in place of windows.");
    parameters.declare_integer(
      "Discretization/Cell limit",
      1'000'000,
      {1, 2e7},
      "A mesh with more cells is refused. A cubic cell takes about 20 kB of memory.");
    parameters.declare_choice("Analytic field/History",
                              "compressed",
                              {"complete", "compressed"},
                              "Keep every pulse, as the paper does, or merge old pulses.");
    parameters.declare_choice(
      "Time/Stepping",
      "adaptive",
      {"every pulse", "adaptive"},
      "A step for every pulse interval, as in the paper, or long steps while the beam is dark or far from the walls. Windows are refined until they have such steps.");
    parameters.declare_number(
      "Time/Theta",
      0.5,
      "",
      {0.5, 1},
      "0.5 is Crank-Nicolson, and 1 is backward Euler. It is raised for steps that would ring.");
    parameters.declare_integer(
      "Time/Steps per pulse", 1, {1, 1000}, "Divides the steps of 'every pulse'.");
    parameters.declare_integer(
      "Solver/Sweeps",
      Discretization().most_sweeps,
      {1, 1e5},
      "The most iterations in a step, where properties vary with temperature or surfaces lose heat. A few are usual.");
  }

  Discretization
  Discretization::from(const Parameters &parameters)
  {
    Discretization    d;
    const std::string basis      = parameters.text("Discretization/Basis"),
                      refinement = parameters.text("Discretization/Refinement");
    d.basis =
      basis == "spline" ? Basis::spline : (basis == "lagrange" ? Basis::lagrange : Basis::simplex);
    d.refinement =
      Refinement(std::find(refinement_names.begin(), refinement_names.end(), refinement) -
                 refinement_names.begin());
    d.degree = parameters.integer("Discretization/Degree");
    if (d.degree == 0)
      d.degree = 3 - int(d.basis);
    if (d.basis == Basis::simplex)
      {
        if (d.degree != 1)
          refuse(parameters.place("Discretization/Degree"),
                 "tetrahedra are linear. Set the degree to 1, or choose another basis.");
        if (d.refinement == Refinement::adaptive)
          refuse(parameters.place("Discretization/Refinement"),
                 "tetrahedra cannot be refined locally. Choose 'graded', or another basis.");
        if (d.refinement != Refinement::uniform)
          d.refinement = Refinement::graded;
      }
    d.wall_cell_size     = parameters.number("Discretization/Wall cell size");
    d.accuracy           = parameters.number("Discretization/Accuracy");
    d.cell_limit         = parameters.number("Discretization/Cell limit");
    d.most_sweeps        = parameters.integer("Solver/Sweeps");
    d.compresses_history = parameters.text("Analytic field/History") == "compressed";
    d.theta              = parameters.number("Time/Theta");
    if (parameters.text("Time/Stepping") != "adaptive")
      d.steps_per_pulse = parameters.integer("Time/Steps per pulse");
    d.size_place =
      parameters.place(d.wall_cell_size > 0 || !parameters.is_set("Discretization/Accuracy") ?
                         "Discretization/Wall cell size" :
                         "Discretization/Accuracy");
    return d;
  }

  double
  Discretization::size_ratio() const
  {
    // The ratios that give 1 %, by degree.
    constexpr std::array<double, 4> splines{0.1, 0.32, 0.5, 0.55}, lagrange{0.1, 0.42, 0.8, 1.1};
    return (basis == Basis::spline ? splines : lagrange)[degree - 1] *
           Tolerances(accuracy).cell_factor(degree);
  }

  double
  Discretization::resolved_sigma() const
  {
    return 0.5 / size_ratio();
  }

  void
  Discretization::require_within_limit(const double n_cells) const
  {
    const double entries_per_cell =
      basis == Basis::spline ? std::pow(2 * degree + 1, 3) : std::pow(degree * (degree + 2), 3);
    const double limit = std::min(cell_limit, 2e9 / entries_per_cell);
    if (n_cells > limit)
      throw MeshTooLarge(fmt::format(
        "{}: the mesh would have {:.3g} cells or more, and the limit is {:.3g}. Choose larger cells or a lower accuracy, check the units{}.",
        size_place,
        n_cells,
        limit,
        limit == cell_limit ? ", or raise Discretization/Cell limit" : ", or lower the degree"));
  }
} // namespace saiga
