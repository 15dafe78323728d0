#include <saiga/analytic/material_model.h>
#include <saiga/base/table_reader.h>

namespace saiga
{
  namespace
  {
    using Row = MaterialProperties::Row;

    /// No measurement has more rows, so a longer file is some other table.
    constexpr std::size_t most_rows = 100'000, most_bytes = 100'000'000;

    /// In K. Tables in °C start at 0, 20, 25 or 100, and no printer is that cold.
    constexpr double coldest = 100, hottest = 1e5;

    /// What solids and melts have, with room for the peak of a phase change in the specific heat.
    constexpr Range conductivities{0.01, 1e4}, specific_heats{50, 1e6};

    std::vector<Column>
    columns()
    {
      return {{"temperature_K", {"temperature", "temp", "t"}, {{"K", 1, "kelvin"}}},
              {"conductivity_W_mK",
               {"conductivity", "thermal conductivity", "k", "lambda"},
               {{"W/(m K)", 1, "Wm1K1 Wm⁻¹K⁻¹ WpermK W/m·K"}}},
              {"specific_heat_J_kgK",
               {"specific heat", "specific heat capacity", "heat capacity", "cp", "c"},
               {{"J/(kg K)", 1, "Jkg1K1 Jkg⁻¹K⁻¹ JperkgK J/kg·K"},
                {"kJ/(kg K)", 1e3},
                {"J/(g K)", 1e3}}}};
    }

    void
    require_physical(const Row &row, const std::string &place)
    {
      if (row.temperature <= coldest)
        refuse(
          place,
          "the temperature {:g} looks like °C, but the column is in kelvin. Add 273.15 to each row. If they are kelvin, leave out the rows up to {:g} K.",
          row.temperature,
          coldest);
      if (row.temperature > hottest)
        refuse(
          place, "the temperature is {:g} K, and the limit is {:g}.", row.temperature, hottest);

      const auto require =
        [&](const char *const name, const double value, const char *const unit, const Range range) {
          if (!(value >= range.least && value <= range.most))
            refuse(place,
                   "the {} is {:g} {}, but must be from {:g} to {:g}. Check its unit and column.",
                   name,
                   value,
                   unit,
                   range.least,
                   range.most);
        };
      require("conductivity", row.conductivity, "W/(m K)", conductivities);
      require("specific heat", row.specific_heat, "J/(kg K)", specific_heats);
    }

    std::vector<Row>
    read_rows(const std::string &name)
    {
      TextFile         file(name, most_bytes);
      TableReader      table(file, columns());
      std::vector<Row> rows;
      while (table.next())
        {
          const Row row{table.value(0), table.value(1), table.value(2)};
          require_physical(row, file.place());
          if (!rows.empty() && row.temperature <= rows.back().temperature)
            refuse(
              file.place(),
              "{:g} K follows {:g} K, but the temperatures must rise. Sort the rows. For a jump, give two rows that are 1 K apart.",
              row.temperature,
              rows.back().temperature);
          if (rows.size() == most_rows)
            refuse(file.place(), "there are more than {} rows, which is the limit.", most_rows);
          rows.push_back(row);
        }
      if (rows.empty())
        refuse(name, "there are no rows below the header.");
      return rows;
    }

    /// The conductivity and the specific heat from the user's file.
    class TableMaterial : public MaterialModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_file(
          "Material/Table/Name",
          "A CSV file with the columns temperature_K, conductivity_W_mK and specific_heat_J_kgK. The properties are linear between its rows, and constant beyond.");
      }

      explicit TableMaterial(const Parameters &parameters)
        : parameters(parameters)
      {}

      MaterialProperties
      properties() const override
      {
        return MaterialProperties::from(read_rows(parameters.existing_file("Material/Table/Name")),
                                        parameters);
      }

    private:
      const Parameters &parameters;
    };

    const bool registered = Registry<MaterialModel>::add<TableMaterial>("table");
  } // namespace
} // namespace saiga
