/// @file
/// Runs a case for a program that takes the temperature into its own mesh.

#pragma once

#include <saiga/conditions/conditions.h>
#include <saiga/postprocess/temperature_function.h>

#include <functional>

namespace saiga
{
  /// Simulates the case of the @p parameters, and hands the temperature at each of the @p times, in
  /// s, to @p use. This is how a deal.II program takes the result into its own DoFHandler:
  ///
  /// @code
  /// saiga::simulate(parameters, {1e-3, 2e-3}, [&](const saiga::TemperatureFunction &temperature) {
  ///   dealii::VectorTools::interpolate(dof_handler, temperature, nodal_values);
  /// });
  /// @endcode
  ///
  /// It writes no files and runs no postprocessors. With windows, only what the function is asked
  /// for is solved. The function lasts for the call of @p use alone. Make a Runtime first. The call
  /// is collective, and each rank may ask for any points.
  ///
  /// What the @p conditions leave empty is read from the parameters. TemperatureFunction explains
  /// @p rise. Throws an InputError for bad parameters, and for times that do not increase or lie
  /// outside the run.
  void
  simulate(const Parameters                                       &parameters,
           const std::vector<double>                              &times,
           const std::function<void(const TemperatureFunction &)> &use,
           const Conditions                                       &conditions = {},
           double rise = TemperatureFunction::default_rise);
} // namespace saiga
