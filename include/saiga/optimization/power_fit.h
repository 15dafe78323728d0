#pragma once

#include <saiga/optimization/response.h>

namespace saiga
{
  /// Improves the @p powers of a sweep's pieces, so that its gauges come near to the rise @p wanted
  /// in the sense of least squares, within a @p range. Returns by how much each gauge is expected
  /// to change, in K.
  ///
  /// It marches along the sweep, and fits a few pieces at a time. So the cost follows the length,
  /// and a place that is too hot at the least power does not spoil those before it.
  std::vector<double>
  fit_powers(const Response      &response,
             double               wanted,
             const Range         &range,
             std::vector<double> &powers);
} // namespace saiga
