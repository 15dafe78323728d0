#pragma once

#include <saiga/optimization/response.h>

namespace saiga
{
  /// What is known of the Kirchhoff rise at a gauge, in K.
  struct GaugeReading
  {
    /// As simulated with the present powers. Before that has been done, the model's own counts.
    std::optional<double> rise;

    /// About how much of it is left from before the layer.
    double background = 0;
  };

  /// Improves the @p powers of a sweep's pieces, so that its gauges come near to the rise @p wanted
  /// in the sense of least squares, within a @p range. Returns by how much each gauge is expected
  /// to change, in K.
  ///
  /// It marches along the sweep, and fits a few pieces at a time. So the cost follows the length,
  /// and a place that is too hot at the least power does not spoil those before it.
  std::vector<double>
  fit_powers(const Response      &response,
             const GaugeReading  *readings,
             double               wanted,
             const Range         &range,
             std::vector<double> &powers);
} // namespace saiga
