#include <saiga/analytic/material_model.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/table_reader.h>

#include "analytic/materials/material_checks.h"

namespace saiga
{
  namespace
  {
    /// No measurement has more rows, so a longer file is some other table.
    constexpr std::size_t most_rows = 100'000, most_bytes = 100'000'000;

    /// In K. Below the first, the properties may fall to zero.
    constexpr double cryogenic = 100, hottest = 1e5;

    /// In the order of columns().
    enum TableColumn
    {
      temperature,
      conductivity,
      specific_heat,
      density
    };

    /// A unit such as W/(m K), in the ways that data sheets write it, and with °C for K.
    Unit
    per_kelvin(const std::string &above, const std::string &below, const double factor)
    {
      std::string spellings;
      for (const char *const degree : {"K", "°C", "ºC", "℃", "C", "degC"})
        spellings += fmt::format(
          "{0}{1}{2} {0}{1}1{2}1 {0}{1}⁻¹{2}⁻¹ {0}·{1}⁻¹·{2}⁻¹ {0}per{1}{2} {0}{1}·{2} {0}{1}⋅{2} ",
          above,
          below,
          degree);
      return {fmt::format("{}/({} K)", above, below), factor, spellings};
    }

    std::vector<Column>
    columns()
    {
      return {{"temperature_K", {"temperature", "temp", "t"}, units::temperature()},
              {"conductivity_W_mK",
               {"conductivity", "thermal conductivity", "k", "lambda", "λ"},
               {per_kelvin("W", "m", 1), per_kelvin("W", "cm", 1e2), per_kelvin("W", "mm", 1e3)}},
              {"specific_heat_J_kgK",
               {"specific heat", "specific heat capacity", "heat capacity", "cp", "c"},
               {per_kelvin("J", "kg", 1), per_kelvin("kJ", "kg", 1e3), per_kelvin("J", "g", 1e3)}},
              {"density_kg_m3",
               {"density", "mass density", "rho", "ρ"},
               {{"kg/m³", 1, "kg/m3 kgm⁻³ kg·m⁻³ kgperm3"},
                {"g/cm³", 1e3, "g/cm3 gcm⁻³ g·cm⁻³ g/cc g/ml kg/dm3 kg/dm³ kg/l"}},
               false}};
    }

    /// A row of the file. Its density is 0 if it has none.
    struct Entry : MaterialProperties::Row
    {
      double density;
    };

    void
    require_physical(const Entry &row, const TableReader &table)
    {
      table.within({0, hottest}, row.temperature, "temperature", "K");
      const auto require = [&](const char *const name,
                               const double      value,
                               const char *const unit,
                               const Range      &range,
                               const bool        may_vanish) {
        table.within({may_vanish ? 0 : range.least, range.most},
                     value,
                     name,
                     unit,
                     "Check its unit and column.");
      };
      const bool is_cold = row.temperature < cryogenic;
      require("conductivity", row.conductivity, "W/(m K)", plausible_conductivities, is_cold);
      require("specific heat", row.specific_heat, "J/(kg K)", plausible_specific_heats, is_cold);
      require("density", row.density, "kg/m³", plausible_densities, row.density == 0);
    }

    /// By rising temperature.
    std::vector<Entry>
    read_rows(const std::string &name)
    {
      // A room in °C. At so many kelvin, no metal has more than this specific heat.
      constexpr Range  room{15, 30};
      constexpr double most_cold_heat = 100;

      TextFile           file(name, most_bytes);
      TableReader        table(file, columns());
      std::vector<Entry> rows;
      std::string        coldest_place;
      double             direction = 0;
      while (table.next())
        {
          const Entry row{
            {table.value(temperature), table.value(conductivity), table.value(specific_heat)},
            table.has(density) && !table.is_blank(density) ? table.value(density) : 0};
          require_physical(row, table);
          if (row.conductivity == 0 || row.specific_heat == 0) // as at 0 K
            continue;

          const double step = rows.empty() ? 0 : row.temperature - rows.back().temperature;
          if (step * direction < 0)
            refuse(
              file.place(),
              "{:g} K follows {:g} K, but the temperatures must rise or fall throughout. Sort the rows.",
              row.temperature,
              rows.back().temperature);
          if (rows.size() > 1 && row.temperature == rows.end()[-2].temperature)
            refuse(file.place(),
                   "this is the third row at {:g} K. Give one, or two for a jump.",
                   row.temperature);
          if (rows.size() == most_rows)
            refuse(file.place(), "there are more than {} rows, which is the limit.", most_rows);
          if (rows.empty() || step < 0)
            coldest_place = file.place();
          direction = step != 0 ? step : direction;
          rows.push_back(row);
        }
      if (rows.empty())
        refuse(name, "there are no rows below the header.");
      if (direction < 0)
        std::reverse(rows.begin(), rows.end());
      if (rows[0].temperature >= room.least && rows[0].temperature <= room.most &&
          rows[0].specific_heat > most_cold_heat)
        refuse(
          coldest_place,
          "the temperature {:g} looks like °C, but the heading says kelvin. Name the column like temperature_C.",
          rows[0].temperature);
      return rows;
    }

    /// Rows may be too close for any number between them.
    template <typename Row>
    void
    drop_repeats(std::vector<Row> &rows)
    {
      const auto are_level = [](const Row &a, const Row &b) {
        return a.temperature == b.temperature;
      };
      rows.erase(std::unique(rows.begin(), rows.end(), are_level), rows.end());
    }

    /// Two rows at one temperature are a jump, which becomes a steep slope above it.
    void
    part_jumps(std::vector<Entry> &rows)
    {
      constexpr double width_in_kelvin = 0.01;

      for (std::size_t i = 1; i < rows.size(); ++i)
        if (rows[i].temperature == rows[i - 1].temperature)
          rows[i].temperature += std::min(
            width_in_kelvin,
            i + 1 < rows.size() ? (rows[i + 1].temperature - rows[i].temperature) / 2 : infinity);
      drop_repeats(rows);
    }

    /// Lets a volume store heat as if it had the densities of the @p rows. The latent heat goes
    /// with the density in the middle of the melting range.
    void
    apply_densities(const std::vector<Entry> &rows, MaterialProperties &properties)
    {
      // Straight pieces over which the density changes by this share follow its product with the
      // specific heat to about 3e-4.
      constexpr double most_change = 0.01;

      // Its two properties are both the density, between the rows that give one.
      MaterialProperties given;
      for (const Entry &row : rows)
        if (row.density > 0)
          given.rows.push_back({row.temperature, row.density, row.density});
      const auto density_at = [&](const double at) {
        return given.at(at).conductivity;
      };
      properties.density = density_at((properties.solidus + properties.liquidus) / 2);

      std::vector<MaterialProperties::Row> scaled;
      for (std::size_t i = 0; i < rows.size(); ++i)
        {
          const double from = rows[i].temperature,
                       to   = rows[std::min(i + 1, rows.size() - 1)].temperature;
          const int n =
            1 + int(std::abs(std::log(density_at(to) / density_at(from))) / most_change);
          for (int piece = 0; piece < n; ++piece)
            {
              auto &row = scaled.emplace_back(properties.at(from + (to - from) * piece / n));
              row.specific_heat *= density_at(row.temperature) / properties.density;
            }
        }
      drop_repeats(scaled);
      properties.rows = std::move(scaled);
    }

    /// The conductivity, the specific heat and maybe the density from the user's file.
    class TableMaterial : public MaterialModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_file(
          "Material/Table/Name",
          "A CSV file with the columns temperature_K, conductivity_W_mK and specific_heat_J_kgK, and if you like density_kg_m3. The properties are linear between its rows, and constant beyond.");
      }

      explicit TableMaterial(const Parameters &parameters)
        : parameters(parameters)
      {}

      MaterialProperties
      properties() const override
      {
        std::vector<Entry> rows = read_rows(parameters.existing_file("Material/Table/Name"));
        part_jumps(rows);
        const bool has_densities =
          std::any_of(rows.begin(), rows.end(), [](const Entry &row) { return row.density > 0; });
        const std::string path = "Material/Density";
        if (has_densities && !parameters.is_set(path))
          {
            MaterialProperties found = melting_of(parameters);
            found.rows.assign(rows.begin(), rows.end());
            apply_densities(rows, found);
            return found;
          }

        if (std::any_of(rows.begin(), rows.end(), [&](const Entry &row) {
              return row.density > 0 && row.density != parameters.number(path);
            }))
          logging::warn(parameters.place(path) +
                        " is set, so the table's own densities are not used.");
        return MaterialProperties::from({rows.begin(), rows.end()}, parameters);
      }

    private:
      const Parameters &parameters;
    };

    const bool registered = Registry<MaterialModel>::add<TableMaterial>("table");
  } // namespace
} // namespace saiga
