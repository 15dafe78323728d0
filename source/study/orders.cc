#include "orders.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace saiga
{
  namespace
  {
    /// Coarse meshes are not yet in the range where an order holds, and two runs alone scatter with
    /// the place of their knots. So a line is fitted to this many of the finest.
    constexpr std::size_t runs_in_fit = 4;

    /// Over a smaller ratio of DoFs, that scatter is all that a slope shows.
    constexpr double least_growth = 2;

    struct ConvergencePoint
    {
      double log_dofs, log_error;
    };

    /// The runs that differ only in the size of their cells.
    struct ConvergenceSeries
    {
      Json                          key;
      std::vector<ConvergencePoint> runs;
    };

    std::optional<double>
    fitted_order(std::vector<ConvergencePoint> runs)
    {
      std::sort(runs.begin(), runs.end(), [](const ConvergencePoint &a, const ConvergencePoint &b) {
        return a.log_dofs > b.log_dofs;
      });
      runs.resize(std::min(runs.size(), runs_in_fit));
      if (runs.front().log_dofs - runs.back().log_dofs < std::log(least_growth))
        return std::nullopt;
      double mean = 0, covariance = 0, variance = 0;
      for (const ConvergencePoint &run : runs)
        mean += run.log_dofs / double(runs.size());
      for (const ConvergencePoint &run : runs)
        {
          covariance += (run.log_dofs - mean) * run.log_error;
          variance += (run.log_dofs - mean) * (run.log_dofs - mean);
        }
      return -3 * covariance / variance;
    }
  } // namespace

  Json
  convergence_orders(const std::vector<Json> &rows)
  {
    std::vector<ConvergenceSeries> series;
    for (const Json &row : rows)
      if (const double error = row["wall_error"]; error > 0) // not the reference itself
        {
          Json key;
          for (const char *name : {"time_s", "basis", "degree", "strategy"})
            key[name] = row[name];
          auto found = std::find_if(series.begin(),
                                    series.end(),
                                    [&](const ConvergenceSeries &one) { return one.key == key; });
          if (found == series.end())
            found = series.insert(found, {key, {}});
          found->runs.push_back({std::log(row["dofs"].get<double>()), std::log(error)});
        }

    Json orders = Json::array();
    for (const auto &[key, runs] : series)
      if (const std::optional<double> order = fitted_order(runs))
        orders.emplace_back(key)["order"] = *order;
    return orders;
  }
} // namespace saiga
