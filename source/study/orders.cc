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

    /// The runs that differ only in the size of their cells.
    struct ConvergenceSeries
    {
      Json                      key;
      std::vector<const Json *> runs;
    };

    /// The power of `count^(-1/3)` with which the @p error of the @p runs falls. Both are keys of a
    /// row.
    std::optional<double>
    fitted_order(std::vector<const Json *> runs, const char *count, const char *error)
    {
      const auto log_of = [](const Json *run, const char *key) {
        return std::log(run->at(key).get<double>());
      };
      std::sort(runs.begin(), runs.end(), [&](const Json *a, const Json *b) {
        return a->at(count) > b->at(count);
      });
      runs.resize(std::min(runs.size(), runs_in_fit));
      if (log_of(runs.front(), count) - log_of(runs.back(), count) < std::log(least_growth))
        return std::nullopt;
      double mean = 0, covariance = 0, variance = 0;
      for (const Json *run : runs)
        mean += log_of(run, count) / double(runs.size());
      for (const Json *run : runs)
        {
          covariance += (log_of(run, count) - mean) * log_of(run, error);
          variance += std::pow(log_of(run, count) - mean, 2);
        }
      return -3 * covariance / variance;
    }
  } // namespace

  Json
  convergence_orders(const std::vector<Json> &rows)
  {
    std::vector<ConvergenceSeries> series;
    for (const Json &row : rows)
      if (row["wall_error"] > 0) // not the reference itself
        {
          Json key;
          for (const char *name : {"time_s", "basis", "degree", "strategy"})
            key[name] = row[name];
          auto found = std::find_if(series.begin(),
                                    series.end(),
                                    [&](const ConvergenceSeries &one) { return one.key == key; });
          if (found == series.end())
            found = series.insert(found, {key, {}});
          found->runs.push_back(&row);
        }

    Json orders = Json::array();
    for (const auto &[key, runs] : series)
      if (const std::optional<double> order = fitted_order(runs, "dofs", "wall_error"))
        {
          orders.emplace_back(key)["order"] = *order;
          // Against cells, since on coarse meshes the DoFs grow more slowly than they do.
          if (runs[0]->contains("volume_error"))
            if (const std::optional<double> in_volume = fitted_order(runs, "cells", "volume_error"))
              orders.back()["volume_order"] = *in_volume;
        }
    return orders;
  }
} // namespace saiga
