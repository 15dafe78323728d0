/// @file
/// One time step, with the pulses that act during it.

#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  /// One time step of the correction T̂, which is the part of the temperature that is solved for on
  /// a mesh. It also holds the pulses whose fields make up the other part, the analytic field T̃,
  /// during the step.
  struct TimeStep
  {
    double start = 0, ///< The time at which the step begins, in s.
      end        = 0; ///< The time at which it ends, in s.

    /// The size of the step, in s. It is `end - start` without the rounding of that difference, so
    /// that equal steps are exactly equal and can share a factored matrix.
    double length = 0;

    /// The weight θ of the step's end in the θ-scheme: 0.5 for Crank-Nicolson, and 1 for backward
    /// Euler.
    double theta = 0.5;

    /// The pulses of T̃: first those from before the step, then those that fire during it. For a
    /// continuous beam the latter are the points of a quadrature, which gives T̃ at the step's end.
    /// TemperatureField has it for the times in between.
    std::vector<Pulse> pulses{};

    /// How many of the pulses, at the end of their list, fire during the step.
    std::size_t n_fresh = 0;

    /// An iterator to the first of the pulses that fire during the step, or the end of the list if
    /// none does.
    std::vector<Pulse>::const_iterator
    first_fresh() const
    {
      return pulses.end() - std::ptrdiff_t(n_fresh);
    }

    /// The share τ of the step that has passed at a @p time in s: 0 at its start, and 1 at its end.
    /// It is 0 for a step of no length.
    double
    share_at(const double time) const
    {
      return length > 0 ? (time - start) / length : 0;
    }

    /// The analytic field T̃ in the @p material at a @p time within the step, as one Gaussian for
    /// each pulse that has fired by then.
    Gaussians
    fields(const Material &material, const double time) const
    {
      Gaussians all;
      append_fields(pulses, material, time, 1, all);
      return all;
    }
  };
} // namespace saiga
