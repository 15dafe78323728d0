#include <saiga/base/error.h>
#include <saiga/geometry/model.h>
#include <saiga/scan/alloy_source.h>
#include <saiga/scan/model.h>
#include <saiga/simulation/case.h>
#include <saiga/windows/problem.h>

#include "analytic/materials/material_checks.h"
#include "postprocess/probe_times.h"
#include "scan/emitter.h"

namespace saiga
{
  namespace
  {
    /// In s.
    constexpr double longest_run = 1e9;

    /// The last time at which a probe is to be read, or 0.
    double
    last_probe_time(const Parameters &parameters)
    {
      const std::string path = "Output/Probe times";
      return parameters.points("Output/Probes").empty() || parameters.text(path).empty() ?
               0 :
               std::min(read_probe_times(parameters.existing_file(path), infinity).back(),
                        longest_run);
    }

    /// When the last pools have frozen, if their solidification is recorded. Otherwise 0.
    double
    last_freezing_time(const Parameters &parameters, const Process &process)
    {
      // A pool in a half-space lasts as long as Rosenthal's tail takes to pass, or if the beam
      // stands, as heat takes to cross it. Walls and earlier tracks may make that so many times as
      // long.
      constexpr double allowance = 6;
      if (parameters.number("Output/Solidification/Grid spacing") == 0)
        return 0;
      const Material &material = process.material;
      const double    rise     = material.liquidus_temperature - material.platform_temperature;
      double          last     = 0;
      for (std::size_t beam = 0; beam < process.path.beams.size(); ++beam)
        {
          const Emitter emitter(process.path, beam, process.laser);
          for (const Move &move : process.path.beams[beam].moves)
            {
              const double tail =
                emitter.absorbed_power(move) / (2 * pi * material.conductivity * rise);
              if (tail > 0)
                last =
                  std::max(last,
                           move.end + allowance * tail /
                                        std::max(speed_of(move), material.diffusivity() / tail));
            }
        }
      return last;
    }

    /// Those parameters whose defaults are the paper's, and on which the results of a case depend.
    std::vector<std::string>
    decisive_parameters(const Parameters &parameters, const Process &process)
    {
      const std::vector<Beam> &beams = process.path.beams;
      if (beams[0].moves.empty())
        return {};

      std::vector<std::string> paths;
      if (parameters.text("Scan/Model") != "file")
        paths = {"Laser/Power", "Laser/Speed"};
      if (beams[0].spot_radius == process.laser.spot_radius &&
          parameters.text("Laser/Shape") != "ring")
        paths.emplace_back("Laser/Spot radius");
      if (built_in_source(parameters) == nullptr)
        paths.emplace_back("Laser/Absorptivity");
      if (parameters.flag("Output/Fusion/Enabled") || parameters.flag("Output/Melt pool/Enabled"))
        paths.emplace_back("Material/Liquidus temperature");
      return paths;
    }

    Process
    read_process(const Parameters &parameters)
    {
      Process process{Material::from(parameters),
                      Laser::from(parameters),
                      {},
                      {},
                      0,
                      parameters.text("Output/Directory")};
      warn_of_default_absorptivity(parameters);
      if (parameters.text("Scan/Model") == "pulse")
        process.laser.is_continuous = false;
      process.part     = std::make_shared<const Part>(make_part(parameters));
      process.path     = make_path(parameters, *process.part, process.laser);
      const double end = parameters.number("Time/End time");
      process.end_time = end > 0 ? end :
                                   std::max({process.path.duration,
                                             last_probe_time(parameters),
                                             last_freezing_time(parameters, process)});
      warn_of_paper_values(parameters, decisive_parameters(parameters, process));
      return process;
    }

    /// T_c, from which rises count. Unless it is set, it follows a bottom whose temperature is a
    /// function, or the accuracy would be judged against heat that the laser did not bring.
    double
    reference_temperature(const Case &setup, const Conditions &conditions)
    {
      const BoundaryCondition &bottom = *conditions.boundaries.at(boundary_ids::bottom);
      if (setup.parameters.is_set("Material/Platform temperature") || !bottom.fixes_temperature() ||
          !bottom.data)
        return setup.material.platform_temperature;
      const Vec3   middle = setup.part->bounding_box().center();
      const double first  = DataFunction(bottom.data, "")
                             .unchecked_values({{middle.x, middle.y, setup.part->bottom()}}, 0)[0];
      return first >= 0 && first < setup.material.liquidus_temperature ?
               first :
               setup.material.platform_temperature;
    }

    /// The σ that one mesh carries everywhere, under conditions that act all over the part.
    double
    resolved_length(const Case &setup)
    {
      // As shares of the part's diameter. The first gives about a thousand cubic cells, which
      // follow a transient once it has crossed a tenth of the part. The second bounds the cost.
      constexpr double longest = 1. / 16, shortest = 1. / 48;
      const Forcing   &forcing  = setup.forcing;
      const double     diameter = setup.part->bounding_box().diameter();
      return std::clamp(std::min(forcing.length(setup.part->top() - setup.part->bottom()),
                                 forcing.initial ? forcing.initial->length : infinity),
                        shortest * diameter,
                        longest * diameter);
    }

    void
    require_within_limits(const Case &setup)
    {
      const Parameters &parameters = setup.parameters;
      // Windows take whole trains of pulses at a time. A solid cube of 250 mm has about 1e12.
      setup.require_pulses_within(setup.discretization.compresses_history ? 1e14 : 2e6);
      if (const double steps =
            setup.end_time / setup.laser.pulse_interval * setup.discretization.steps_per_pulse;
          steps > 1e8)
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
  Case::declare_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      "Time/End time",
      0,
      "s",
      {0, longest_run},
      "With 0, the end of the scan, or the last of Output/Probe times if that is later. A run that records solidification goes on until the last pools have had time to freeze.");
  }

  Case::Case(const Parameters &parameters, Conditions conditions)
    : Case(parameters, read_process(parameters), std::move(conditions))
  {}

  Case::Case(const Parameters &parameters, Process process, Conditions conditions)
    : Process(std::move(process))
    , parameters(parameters)
    , discretization(Discretization::from(parameters))
  {
    n_pulses = PulseStream::count(path, laser.pulse_interval, end_time);
    require_within_limits(*this);

    conditions.complete(parameters);
    if (const double reference = reference_temperature(*this, conditions);
        reference != material.platform_temperature)
      material = material.on_platform(reference);
    forcing = Forcing(
      conditions,
      {*part, n_layers() > 1, material, end_time, laser.pulse_interval, discretization.accuracy});
    if (!forcing.is_default())
      discretization.largest_cell_size = resolved_length(*this) / discretization.resolved_sigma();
  }

  void
  Case::require_pulses_within(const double limit) const
  {
    if (n_pulses > limit)
      refuse(
        parameters.place("Laser/Pulse interval"),
        "the scan has {:.3g} pulses, and the limit is {:.3g}. Choose a longer interval or an earlier Time/End time, and check the units{}.",
        n_pulses,
        limit,
        discretization.compresses_history ? "" : ", or set Analytic field/History to compressed");
  }

  bool
  Case::uses_windows() const
  {
    return discretization.refinement == Refinement::windows && discretization.degree > 1 &&
           forcing.has_even_platform();
  }

  ProblemData
  Case::problem_data(const Discretization &chosen) const
  {
    return {*part, path, laser, material, chosen};
  }

  Discretization
  Case::discretization_for_windows() const
  {
    if (uses_windows())
      return discretization;
    Discretization plain;
    plain.accuracy = discretization.accuracy;
    return plain;
  }
} // namespace saiga
