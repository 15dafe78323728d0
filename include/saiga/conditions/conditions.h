/// @file
/// The initial temperature, the volume source and the boundary conditions of a run.

#pragma once

#include <saiga/analytic/material.h>
#include <saiga/conditions/boundary_condition.h>

#include <map>

namespace saiga
{
  /// All data of the heat equation but the laser. What is left empty has its default: the part
  /// starts at the platform's temperature, has no source, and loses heat through its bottom alone.
  ///
  /// @code
  /// saiga::Conditions conditions;
  /// conditions.boundaries[saiga::boundary_ids::walls] = std::make_shared<saiga::HeatFlux>(
  ///   std::make_shared<dealii::Functions::ConstantFunction<3>>(-1e5));
  /// saiga::run(parameters, conditions);
  /// @endcode
  struct Conditions
  {
    /// The temperature in K of the material that is there at time 0. A later layer appears at the
    /// temperature that the bottom has then.
    FunctionPointer initial_temperature;

    /// The heat that arises within the part, in W/m³.
    FunctionPointer volume_source;

    /// The condition on each piece of the surface, by the ids in boundary_ids. The top takes
    /// no FixedTemperature, and nor do the walls of a sliced part.
    std::map<BoundaryId, std::shared_ptr<const BoundaryCondition>> boundaries;

    /// Declares the subsections `Conditions` and `Surroundings`.
    static void
    declare_parameters(Parameters &parameters);

    /// Fills what is empty here from those subsections. Throws an
    /// InputError that names the parameter if one cannot be read.
    void
    complete(const Parameters &parameters);
  };
} // namespace saiga
