#include "orders.h"

#include <boost/math/statistics/linear_regression.hpp>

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

    /// The power of `count^(-1/3)` with which the @p error of the @p runs falls. Both are keys of a
    /// row.
    std::optional<double>
    fitted_order(std::vector<const Json *> runs, const char *count, const char *error)
    {
      std::sort(runs.begin(), runs.end(), [&](const Json *a, const Json *b) {
        return a->at(count) > b->at(count);
      });
      std::vector<double> counts, errors;
      for (std::size_t r = 0; r < std::min(runs.size(), runs_in_fit); ++r)
        {
          counts.push_back(std::log(runs[r]->at(count).get<double>()));
          errors.push_back(std::log(runs[r]->at(error).get<double>()));
        }
      if (counts.front() - counts.back() < std::log(least_growth))
        return std::nullopt;
      return -3 * boost::math::statistics::simple_ordinary_least_squares(counts, errors).second;
    }
  } // namespace

  Json
  convergence_orders(const std::vector<Json> &rows)
  {
    // The runs of a series differ only in the size of their cells.
    std::vector<std::pair<Json, std::vector<const Json *>>> series;
    for (const Json &row : rows)
      if (row["wall_error"] > 0) // not the reference itself
        {
          Json key;
          for (const char *name : {"time_s", "basis", "degree", "strategy"})
            key[name] = row[name];
          auto found = std::find_if(
            series.begin(), series.end(), [&](const auto &one) { return one.first == key; });
          (found != series.end() ? *found : series.emplace_back(key, 0)).second.push_back(&row);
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
