#pragma once

#include <saiga/scan/moves.h>
#include <saiga/scan/pulse_trains.h>
#include <saiga/windows/loads/forcing_loads.h>
#include <saiga/windows/nonlinear/nonlinear_laws.h>
#include <saiga/windows/scales.h>

namespace saiga
{
  /// What a Problem and its grids are made from.
  struct ProblemData
  {
    const Part           &part;
    const ScanPath       &path;
    const Laser          &laser;
    const Material       &material;
    const Discretization &discretization;
  };

  /// The heat equation of a build, whatever mesh it is solved on: the sources, the material and the
  /// conditions. Nothing here depends on the end time or on what is looked at.
  struct Problem
  {
    /// The path and the @p forcing must outlive us.
    Problem(const ProblemData &data, const Forcing &forcing)
      : path(data.path)
      , material(data.material)
      , trains(path, data.laser, material.diffusivity(), data.discretization.accuracy)
      , scales(data.discretization)
      , forcing(forcing)
      , forcing_loads(forcing, material)
      , nonlinear(material, forcing, scales.accuracy)
    {}

    /// The layer that is on top just before @p time.
    int
    layer_before(const double time) const
    {
      return int(std::partition_point(path.layers.begin() + 1,
                                      path.layers.end(),
                                      [&](const Layer &layer) { return layer.start < time; }) -
                 path.layers.begin()) -
             1;
    }

    /// When the next layer appears, or infinity.
    double
    end_of_layer(const int layer) const
    {
      return next_layer_start(path, layer);
    }

    /// That of a PulseTree. In a complete history no two pulses merge. Those of a continuous beam
    /// are a mere quadrature, and merge only as far as changes nothing in five digits.
    double
    merge_length() const
    {
      return scales.compresses_history ? scales.merge_length :
                                         (trains.laser.is_continuous ? 0.25 : 1e-6);
    }

    /// A pulse that fires at the @p end of a run counts. This is a time just after it.
    double
    just_after(const double end) const
    {
      return end + 1e-3 * trains.interval + time_slack(end);
    }

    const ScanPath     &path;
    const Material      material;
    const PulseTrains   trains;
    const Scales        scales;
    const Forcing      &forcing;
    const ForcingLoads  forcing_loads;
    const NonlinearLaws nonlinear;
  };
} // namespace saiga
