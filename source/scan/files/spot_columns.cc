#include "spot_columns.h"

#include <saiga/base/error.h>

#include <cmath>

namespace saiga
{
  namespace
  {
    /// In the order of their columns.
    enum Width
    {
      radius,
      diameter,
      fwhm
    };
  } // namespace

  std::vector<Column>
  with_spot_columns(std::vector<Column> columns)
  {
    const auto add = [&](const char *const usual, const std::vector<std::string> &nouns) {
      std::vector<std::string> names;
      for (const std::string &noun : nouns)
        for (const char *const of :
             {"spot ", "beam ", "laser ", "laser spot ", "laser beam ", "focus ", "focal ", ""})
          names.push_back(of + noun);
      columns.push_back({usual, std::move(names), units::length(), false});
    };
    add("spot_radius_m", {"radius"});
    add("spot_diameter_m",
        {"diameter", "dia", "d4sigma", "d4σ", "d86", "diameter d4sigma", "diameter d4σ"});
    add("spot_fwhm_m", {"fwhm", "diameter fwhm"});
    return columns;
  }

  std::optional<double>
  spot_radius_in(TableReader &table, const std::size_t first)
  {
    // Two columns may differ by this share, which is rounding.
    constexpr double rounding = 0.02;

    std::optional<double> found;
    for (const auto &[width, per_radius] :
         {std::pair(radius, 1.), std::pair(diameter, 2.), std::pair(fwhm, std::sqrt(std::log(4.)))})
      if (table.has(first + width))
        {
          const double value = table.value(first + width) / per_radius;
          if (found && std::abs(value - *found) > rounding * *found)
            refuse(table.place(),
                   "two columns give the spot, with radii of {:g} and {:g} m. Remove one.",
                   *found,
                   value);
          found = found.value_or(value);
        }
    return found;
  }
} // namespace saiga
