/// @file
/// The computed correction during one time step.

#pragma once

#include <saiga/analytic/time_step.h>
#include <saiga/space/space.h>

namespace saiga
{
  class Forcing;

  /// A quantity during one time step, as a polynomial of degree 2 in the share τ of the step that
  /// has passed: start + τ · change + τ (τ - 1) · bend.
  struct Parabola
  {
    double start = 0, ///< The value at the start of the step, where τ = 0.
      change     = 0, ///< The value at the end of the step minus that at its start.
      bend       = 0; ///< Half the second derivative by τ. With 0, the course is a straight line.

    /// The value when the share @p tau of the step, from 0 to 1, has passed.
    double
    at(const double tau) const
    {
      return start + tau * (change + (tau - 1) * bend);
    }

    /// The derivative by τ at the share @p tau of the step. Divide it by the step's length for a
    /// rate in time.
    double
    slope(const double tau) const
    {
      return change + (2 * tau - 1) * bend;
    }

    /// Adds @p weight times the parabola @p other to this one.
    void
    add(const double weight, const Parabola &other)
    {
      start += weight * other.start;
      change += weight * other.change;
      bend += weight * other.bend;
    }
  };

  /// The result of one time step on a mesh of the whole part. The temperature is the analytic field
  /// T̃ of the pulses plus a correction T̂, and this holds T̂ - T_c in K, where T_c is
  /// Material::platform_temperature. Where the properties vary, both parts are those of the
  /// Kirchhoff rise. Each degree of freedom follows a Parabola in time, and every MPI rank has all
  /// of them. TemperatureField evaluates the whole temperature from it.
  struct Solution
  {
    /// The functions that the coefficients belong to.
    std::shared_ptr<const Space> space;

    /// The times of the step. For an ErrorIndicator it also has the pulses of T̃ during it.
    TimeStep step;

    std::vector<double> start, ///< Parabola::start of each degree of freedom, in K.
      change,                  ///< Parabola::change of each degree of freedom, in K.
      bend;                    ///< Parabola::bend of each degree of freedom, in K.

    /// The heat that flowed from the part into the build platform during this step, in J.
    double to_platform = 0;
    /// The heat that the fluxes and the source of the Conditions put in during this step, in J.
    double added = 0;
    /// The heat that the surroundings took through the walls and the top during this step, in J.
    double lost = 0;

    /// Those conditions, which only the library can look into. Null stands for the default ones.
    const Forcing *forcing = nullptr;

    /// The course in time of the coefficient of each shape function, or node, of one cell.
    using Cell = std::array<Parabola, most_nodes_per_cell>;

    /// Sets @p nodes to the coefficients of the shape functions of the cell with the number
    /// @p cell.
    void
    gather(int cell, Cell &nodes) const;

    /// The sum of a cell's coefficients @p nodes, from gather(), times the @p weights. With those
    /// of Element::values(), this is the course of T̂ - T_c at a point.
    Parabola
    combine(const NodeValues &weights, const Cell &nodes) const;
  };
} // namespace saiga
