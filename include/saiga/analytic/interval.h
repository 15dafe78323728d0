#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  /// One time step, with the pulses that make up T̃ during it.
  struct Interval
  {
    double start = 0, end = 0;
    /// end - start without its rounding, so that equal steps share a matrix.
    double step = 0;
    /// That of the θ-scheme.
    double theta = 0.5;
    /// The history at the start, then the last `n_fresh`, which fire during the step.
    std::vector<Pulse> pulses{};
    std::size_t n_fresh = 0;
    /// Old pulses that are handed over: their weight in T̃ falls linearly from 1 to 0, and T̂
    /// receives what T̃ loses.
    std::vector<Pulse> fading{};

    double length() const { return end - start; }

    double fading_weight(const double time) const { return length() > 0 ? (end - time) / length() : 0; }

    /// T̃ at a time in the step.
    Gaussians fields(const Material &material, const double time) const
    {
      Gaussians all;
      append_fields(pulses, material, time, 1, all);
      append_fields(fading, material, time, fading_weight(time), all);
      return all;
    }

    /// The integral of T̃ over the step.
    Gaussians integral(const Material &material) const
    {
      Gaussians all;
      append_time_integral(pulses, material, start, end, false, all);
      append_time_integral(fading, material, start, end, true, all);
      return all;
    }
  };
}
