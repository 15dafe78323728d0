#pragma once

#include <saiga/analytic/time_step.h>
#include <saiga/space/space.h>

namespace saiga
{
  class Forcing;

  /// A quantity during one step, as a function of the share τ of the step that has passed.
  struct Parabola
  {
    double start = 0, change = 0, bend = 0;

    double
    at(const double tau) const
    {
      return start + tau * (change + (tau - 1) * bend);
    }

    /// The derivative by τ.
    double
    slope(const double tau) const
    {
      return change + (2 * tau - 1) * bend;
    }

    void
    add(const double weight, const Parabola &other)
    {
      start += weight * other.start;
      change += weight * other.change;
      bend += weight * other.bend;
    }
  };

  /// T̂ - T_c during one step.
  struct Solution
  {
    std::shared_ptr<const Space> space;
    TimeStep                     step;
    /// The terms of the Parabola of each degree of freedom. Every rank has them all.
    std::vector<double> start, change, bend;
    /// The heat that the platform took in this step, in J.
    double to_platform = 0;
    /// The heat that the fluxes and the source of the Conditions put in during this step, in J.
    double added = 0;
    /// Those conditions, which only the library can look into. Null stands for the default ones.
    const Forcing *forcing = nullptr;

    /// The coefficients of a cell's nodes.
    using Cell = std::array<Parabola, most_nodes_per_cell>;
    void
    gather(int cell, Cell &nodes) const;

    /// The sum of a cell's @p nodes with @p weights, such as those of Element::values().
    Parabola
    combine(const NodeValues &weights, const Cell &nodes) const;
  };
} // namespace saiga
