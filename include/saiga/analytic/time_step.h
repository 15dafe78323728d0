#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  /// One time step, with the pulses that make up T̃ during it.
  struct TimeStep
  {
    double start = 0, end = 0;
    /// end - start without its rounding, so that equal steps share a matrix.
    double length = 0;
    /// That of the θ-scheme.
    double theta = 0.5;
    /// The history at the start, then the last `n_fresh`, which fire during the step.
    std::vector<Pulse> pulses{};
    std::size_t        n_fresh = 0;
    /// Old pulses that leave T̃ at the start of the step. T̂ takes their heat over.
    std::vector<Pulse> handed_over{};

    /// The first of the pulses that fire during the step.
    std::vector<Pulse>::const_iterator
    first_fresh() const
    {
      return pulses.end() - std::ptrdiff_t(n_fresh);
    }

    /// The share τ of the step that has passed at @p time.
    double
    share_at(const double time) const
    {
      return length > 0 ? (time - start) / length : 0;
    }

    /// T̃ at a time in the step.
    Gaussians
    fields(const Material &material, const double time) const
    {
      Gaussians all;
      append_fields(pulses, material, time, 1, all);
      return all;
    }
  };
} // namespace saiga
