#include <saiga/base/error.h>
#include <saiga/base/strings.h>
#include <saiga/correction/adaptivity.h>
#include <saiga/geometry/model.h>
#include <saiga/scan/model.h>
#include <saiga/simulation/case.h>
#include <saiga/simulation/plugins.h>
#include <saiga/simulation/study.h>

namespace saiga
{
  namespace
  {
    const std::string libraries = "Additional shared libraries";

    void
    require_within_limits(const Case &setup)
    {
      const Parameters &parameters = setup.parameters;
      if (const double limit = setup.method.compresses_history ? 2e9 : 2e6; setup.n_pulses > limit)
        refuse(
          parameters.place("Laser/Pulse interval"),
          "the scan has {:.3g} pulses, and the limit is {:.3g}. Choose a longer interval or an earlier Time/End time, and check the units{}.",
          setup.n_pulses,
          limit,
          setup.method.compresses_history ? "" : ", or set Analytic field/History to compressed");
      if (const double steps =
            setup.end_time / setup.laser.pulse_interval * setup.method.steps_per_pulse;
          !setup.method.adapts_steps && steps > 1e8)
        refuse(
          parameters.place("Time/Stepping"),
          "a step for every pulse makes {:.3g} steps, and the limit is 1e8. Choose 'adaptive', or an earlier Time/End time.",
          steps);
      if (setup.discretization.basis == Basis::simplex && setup.part->stack() != nullptr)
        refuse(parameters.place("Discretization/Basis"),
               "tetrahedra need a spline part. Choose 'spline' or 'lagrange' for slices.");
      if (setup.discretization.basis == Basis::simplex && setup.n_layers() > 1)
        refuse(
          parameters.place("Discretization/Basis"),
          "tetrahedra serve as the baseline on one layer, and this scan has {}. Choose 'spline' or 'lagrange'.",
          setup.n_layers());
    }
  } // namespace

  void
  Method::declare_parameters(Parameters &parameters)
  {
    parameters.declare_choice(
      "Analytic field/History",
      "compressed",
      {"complete", "compressed"},
      "Keep every pulse, as the paper does, or merge old pulses and hand them over to the correction.");
    parameters.declare_choice(
      "Time/Stepping",
      "adaptive",
      {"every pulse", "adaptive"},
      "A step for every pulse interval, as in the paper, or long steps while the beam is dark or far from the walls.");
    parameters.declare_number("Time/End time", 0, "s", {0, 1e9}, "With 0, the end of the scan.");
    parameters.declare_number(
      "Time/Theta", 0.5, "", {0.5, 1}, "0.5 is Crank-Nicolson, and 1 is backward Euler.");
    parameters.declare_integer(
      "Time/Steps per pulse", 1, {1, 1000}, "Divides the steps of 'every pulse'.");
  }

  Method
  Method::from(const Parameters &parameters)
  {
    const bool adapts = parameters.text("Time/Stepping") == "adaptive";
    return {parameters.text("Analytic field/History") == "compressed",
            adapts,
            parameters.number("Time/Theta"),
            adapts ? 1 : parameters.integer("Time/Steps per pulse")};
  }

  Parameters
  default_parameters()
  {
    Parameters parameters;
    parameters.declare(
      {libraries, Parameters::Kind::files, "", "", "Plugins to load, with commas between them."});
    declare_geometry_parameters(parameters);
    Material::declare_parameters(parameters);
    Laser::declare_parameters(parameters);
    declare_scan_parameters(parameters);
    Discretization::declare_parameters(parameters);
    Adaptivity::declare_parameters(parameters);
    Method::declare_parameters(parameters);
    SolverSettings::declare_parameters(parameters);
    parameters.declare_file(
      "Output/Directory",
      "The folder for the results. By default it is output/CASE, below the working directory.");
    parameters.declare_flag("Output/Report", true, "Whether to draw report.html.");
    Registry<Postprocessor>::declare_parameters(parameters);
    parameters.declare_number(
      "Checkpoint/Interval",
      600,
      "s",
      {0, 1e9},
      "The wall time between checkpoints. The end of a run has one too. With 0, only a signal writes one.");
    declare_study_parameters(parameters);
    return parameters;
  }

  Parameters
  make_parameters(const std::vector<Setting> &settings)
  {
    Parameters first = default_parameters();
    for (const Setting &setting : settings)
      if (!setting.opens_subsection && fold(setting.path) == fold(libraries))
        first.set(libraries, setting.value, setting.origin, setting.folder);
    const std::string names = first.text(libraries);
    for (const std::string_view name : split(names, ','))
      if (!name.empty())
        at_place(first.place(libraries), [&] { load_plugin(std::string(name)); });

    Parameters parameters = default_parameters();
    apply(settings, parameters);
    parameters.text(libraries);
    return parameters;
  }

  Case::Case(const Parameters &parameters)
    : Process{Material::from(parameters),
              Laser::from(parameters),
              {},
              {},
              0,
              parameters.text("Output/Directory")}
    , parameters(parameters)
    , discretization(Discretization::from(parameters))
    , method(Method::from(parameters))
    , solver(SolverSettings::from(parameters))
  {
    part = std::make_shared<const Part>(make_part(parameters));
    path = make_path(parameters, *part, laser);
    end_time =
      parameters.number("Time/End time") > 0 ? parameters.number("Time/End time") : path.duration;
    n_pulses = PulseStream::count(path, laser.pulse_interval, end_time);
    require_within_limits(*this);
  }
} // namespace saiga
