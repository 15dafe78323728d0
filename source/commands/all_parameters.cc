#include <saiga/algebra/linear_system.h>
#include <saiga/base/text/strings.h>
#include <saiga/commands/commands.h>
#include <saiga/commands/plugins.h>
#include <saiga/commands/study.h>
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
    const std::string libraries = "Additional shared libraries";
  } // namespace

  Parameters
  default_parameters()
  {
    Parameters parameters;
    parameters.declare(
      {libraries, Parameters::Kind::files, "", "", "Plugins to load, with commas between them."});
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

  Parameters
  make_parameters(const std::vector<Setting> &settings)
  {
    Parameters first = default_parameters();
    for (const Setting &setting : settings)
      if (!setting.opens_subsection && fold(setting.path) == fold(libraries))
        apply_settings({setting}, first);
    for (const std::string &name : first.files(libraries))
      at_place(first.place(libraries), [&] { load_plugin(name); });

    Parameters parameters = default_parameters();
    apply_settings(settings, parameters);
    parameters.text(libraries);
    return parameters;
  }
} // namespace saiga
