#pragma once

namespace saiga
{
  /// Equal time steps.
  struct StepGrid
  {
    /// In s: the start of the first step, and the length of each.
    double start, length;
    int    count;

    /// The time after so many steps, which need not be whole.
    double
    time(const double step) const
    {
      return start + step * length;
    }
  };
} // namespace saiga
