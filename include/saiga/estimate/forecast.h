#pragma once

#include <saiga/simulation/results.h>
#include <saiga/windows/hierarchy.h>

namespace saiga
{
  /// What a run with windows will cost on this machine. It counts the carrier's steps, and the
  /// windows that the watchers' glances need on a few layers. Their costs come from timing one of
  /// each. It is not collective, and solves nothing.
  class Forecast
  {
  public:
    Forecast(const PreparedCase &prepared, const Hierarchy &hierarchy);

    /// The wall time, in s, until the scene that ends at @p time has been seen. Infinity includes
    /// the closing scene and the estimate of the error.
    double
    seconds_until(double time) const;

    /// The most that one rank holds.
    double
    bytes() const
    {
      return memory;
    }

  private:
    /// Times of the process, and the wall times until then.
    std::vector<std::pair<double, double>> marks{{0, 0}};
    double                                 total = 0, memory = 0;
  };
} // namespace saiga
