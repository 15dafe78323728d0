#include <saiga/algebra/linear_system.h>
#include <saiga/commands/commands.h>
#include <saiga/correction/adaptivity.h>
#include <saiga/estimate/error_estimate.h>
#include <saiga/geometry/model.h>
#include <saiga/optimization/goal.h>
#include <saiga/scan/model.h>
#include <saiga/simulation/case.h>
#include <saiga/tracks/calibration.h>

namespace saiga
{
  namespace
  {
    void
    declare_study_parameters(Parameters &parameters)
    {
      parameters.declare({"Study/Bases",
                          Parameters::Kind::text,
                          "simplex 1, lagrange 1, lagrange 2, spline 2, spline 3",
                          "",
                          "The bases that 'saiga study' compares, each with its degree."});
      parameters.declare(
        {"Study/Refinements",
         Parameters::Kind::text,
         "graded",
         "",
         "Any of uniform, graded, local and adaptive. The name of an indicator may follow the last, as in 'adaptive residual'. study.csv holds the first, and study_NAME.csv the others."});
      parameters.declare_numbers("Study/Cell sizes",
                                 "200e-6, 100e-6, 50e-6, 25e-6",
                                 "m",
                                 {1e-9, 10},
                                 "The wall cell sizes.");
      parameters.declare_numbers("Study/Accuracies",
                                 "0.1, 0.03, 0.01, 0.003",
                                 "",
                                 {1e-5, 0.2},
                                 "These take the place of the sizes in adaptive runs.");
      parameters.declare_numbers(
        "Study/Times", "", "s", {1e-12, 1e9}, "When to measure. By default, at the end time.");
      parameters.declare(
        {"Study/Exact solution",
         Parameters::Kind::text,
         "",
         "K",
         "The temperature as an expression in x, y, z and t, like those in Conditions. Errors are then against it."});
      parameters.declare_number(
        "Study/DoF limit",
        1e5,
        "",
        {1, 2e7},
        "A basis is taken no further than to about so many degrees of freedom. Tetrahedra, the paper's baseline, may have five times as many.");
      parameters.declare_choice("Study/Paper",
                                "none",
                                {"none", "single pulse", "contour"},
                                "Which of the paper's figures the report sets beside ours.");
      parameters.declare(
        {"Study/More cases",
         Parameters::Kind::files,
         "",
         "",
         "Further .prm files to study for the same report. Their tables are study_CASE.csv."});
    }
  } // namespace

  Parameters
  default_parameters()
  {
    Parameters parameters;
    parameters.declare({"Additional shared libraries",
                        Parameters::Kind::files,
                        "",
                        "",
                        "Plugins to load, with commas between them."});
    declare_geometry_parameters(parameters);
    Material::declare_parameters(parameters);
    Conditions::declare_parameters(parameters);
    Laser::declare_parameters(parameters);
    declare_scan_parameters(parameters);
    Discretization::declare_parameters(parameters);
    ErrorEstimate::declare_parameters(parameters);
    Adaptivity::declare_parameters(parameters);
    Case::declare_parameters(parameters);
    SolverSettings::declare_parameters(parameters);
    parameters.declare_file(
      "Output/Directory",
      "The folder for the results. By default it is output/CASE, below the working directory.");
    parameters.declare_flag("Output/Report", true, "Whether to draw report.html.");
    parameters.declare_flag(
      "Output/Forecast",
      true,
      "Whether 'saiga check' times a sample of the work, to forecast a run's cost.");
    Registry<Postprocessor>::declare_parameters(parameters);
    parameters.declare_number(
      "Checkpoint/Interval",
      600,
      "s",
      {0, 1e9},
      "The longest wall time between checkpoints. The end of a run has one too, and so have the ends of layers where that is cheap. With 0, only a signal writes one.");
    declare_study_parameters(parameters);
    TrackCase::declare_parameters(parameters);
    Calibration::declare_parameters(parameters);
    Goal::declare_parameters(parameters);
    return parameters;
  }
} // namespace saiga
