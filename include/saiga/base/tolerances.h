#pragma once

#include <algorithm>
#include <cmath>

namespace saiga
{
  /// The one place that turns `Discretization/Accuracy` into the tolerances of the method's parts.
  /// Their rules were fitted at 1 %, where each factor here is 1. A temperature is judged against
  /// the accuracy itself, times its rise.
  struct Tolerances
  {
    explicit Tolerances(const double accuracy)
      : accuracy(accuracy)
    {}

    double accuracy;

    /// The accuracy as a multiple of 1 %, and the digits that it has beyond that.
    double coarseness = accuracy / 0.01, extra_digits = std::max(0., -std::log10(coarseness));

    /// On the size of cells of a @p degree.
    double
    cell_factor(const int degree) const
    {
      return std::pow(coarseness, 1. / (degree + 1));
    }

    /// On the length of steps, which are of second order.
    double step_factor = std::sqrt(coarseness);

    /// On the cells that follow an alloy's pool. The error goes with their cube.
    double pool_factor = std::cbrt(coarseness);

    /// On the cells of the fusion map, whose cost goes with the inverse of the accuracy, within
    /// bounds.
    double fusion_factor = std::clamp(std::pow(coarseness, 0.25), 0.5, 1.3);

    /// On the time and the memory that level 0 may take. It has a cap, since a very fine accuracy
    /// is met mainly by finer windows.
    double budget_factor = std::min(1 / coarseness, 30.);

    /// The last level of windows resolves this share of the σ of a new pulse.
    double finest = 0.3 * std::pow(coarseness, 0.25);

    /// A group of pulses is merged once its path is shorter than this many of its σ. The error of
    /// merging goes with the fourth power of that length.
    double merge_length = 1.5 * std::pow(coarseness, 0.25);

    /// From 0 to 1. The quadratures of the wall load err by about this share of 1e-3.
    double flux_coarseness = std::min(accuracy / 1e-3, 1.);

    /// The errors, as shares of a rise, that are left to the ripple of the pulses that stand for a
    /// continuous beam, and to the inner edges on level 0.
    double ripple_error = 0.3 * accuracy, edge_error = 0.3 * accuracy;

    /// A nonlinear step has settled once no node's load is off by more than this share of the rise
    /// around it. The next step makes up for the rest.
    double sweep_error = 0.4 * accuracy;

    /// Polynomials in time follow the data of a condition to this share, which is far below the
    /// error of any step.
    double data_error = std::max(0.1 * accuracy * accuracy, 1e-11);
  };
} // namespace saiga
