#include "columns.h"

#include <saiga/base/error.h>

namespace saiga
{
  Column
  coordinate_column(const std::string &axis, const bool is_required)
  {
    Column column{axis + "_m", {axis}, units::length(), is_required};
    for (const char *word : {"position", "pos", "coordinate", "coord", "laser", "beam"})
      column.names.insert(column.names.end(), {axis + " " + word, word + (" " + axis)});
    return column;
  }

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
  spot_radius_in(TableReader &table, std::size_t column)
  {
    // Two columns may differ by this share, which is rounding.
    constexpr double rounding = 0.02;

    std::optional<double> found;
    for (const double per_radius : {1., 2., std::sqrt(std::log(4.))}) // radius, diameter, FWHM
      if (const std::size_t own = column++; table.has(own))
        {
          const double value = table.value(own) / per_radius;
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
