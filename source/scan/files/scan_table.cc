#include <saiga/base/text/strings.h>
#include <saiga/base/text/table_reader.h>
#include <saiga/scan/files/scan_table.h>

#include <map>

#include "columns.h"

namespace saiga
{
  namespace
  {
    /// In the order of scan_columns().
    enum ScanColumn
    {
      time,
      x,
      y,
      z,
      power,
      laser,
      n_columns
    };

    const std::vector<Column> &
    scan_columns()
    {
      static const std::vector<Column> columns{
        time_column(),
        coordinate_column("x"),
        coordinate_column("y"),
        coordinate_column("z", false),
        {"power_W", {"power", "laser power", "beam power", "p"}, units::power()},
        {"laser",
         {"laser", "laser id", "laser index", "laser number", "laser no"},
         {},
         false,
         {"layer", "label", "case", "user", "laser speed", "laser spot", "laser diameter"}}};
      return columns;
    }

    /// Other programs' headers name x, y and z too, and may call their last column a time.
    bool
    is_scan_header(const TableHeader &header)
    {
      std::size_t n_named  = 0;
      bool        has_unit = false;
      for (int q = 0; q < n_columns; ++q)
        if (const auto &heading = header.headings[q])
          {
            ++n_named;
            has_unit |= words_of(header.cells[heading->cell]).size() > 1;
          }
      const auto is_at = [&](const ScanColumn q, const std::size_t cell) {
        return header.headings[q] && header.headings[q]->cell == cell;
      };
      const std::string fifth = header.cells.size() == 5 ? fold(header.cells[4]) : "";
      const bool        names_factor =
        !(header.headings[power] && header.headings[power]->factor) &&
        (fifth.find("factor") != std::string::npos || fifth.find("mod") != std::string::npos);
      const bool has_mode =
        std::any_of(header.cells.begin(), header.cells.end(), [](const std::string &cell) {
          return fold(cell) == "mode";
        });
      const bool is_foreign =
        (has_mode && !header.headings[power]) ||
        (is_at(x, 1) && is_at(y, 2) && is_at(z, 3) &&
         (starts_with(fold(header.cells[0]), "mode") || !header.headings[time] || names_factor));
      return !is_foreign && (header.headings[time] || header.headings[power]) &&
             (has_unit || n_named == header.cells.size());
    }

    void
    take_spot(TableReader &table, TimedRows &beam)
    {
      // In m, as for Laser/Spot radius.
      constexpr Range radii{1e-7, 0.01};

      const std::optional<double> radius = spot_radius_in(table, n_columns);
      if (!radius)
        return;
      table.within(radii, *radius, "spot radius", "m");
      if (beam.spot_radius > 0 && beam.spot_radius != *radius)
        refuse(
          table.place(),
          "the spot radius changes from {:g} to {:g} m, but a laser has only one. Give the rows of each radius a number of their own in the column 'laser'.",
          beam.spot_radius,
          *radius);
      beam.spot_radius = *radius;
    }
  } // namespace

  bool
  has_scan_table_header(TextFile &file)
  {
    const auto header = find_header(file, scan_columns());
    file.rewind();
    return header && is_scan_header(*header);
  }

  std::vector<TimedRows>
  read_scan_table(TextFile &file)
  {
    if (const auto header = find_header(file, scan_columns());
        header && !is_scan_header(*header) && starts_with(fold(header->cells[0]), "mode"))
      refuse(
        file.place(),
        "this is another program's header. A scan table starts with a line such as time_s,x_m,y_m,power_W. Check Scan/File/Format.");
    TableReader                 reader(file, with_spot_columns(scan_columns()));
    std::map<double, TimedRows> lasers;
    while (reader.next())
      {
        std::array<double, n_columns> value{};
        for (int q = 0; q < n_columns; ++q)
          if (reader.has(q))
            value[q] = reader.value(q);
        if (value[laser] != std::floor(value[laser]) ||
            (lasers.size() == most_lasers && lasers.count(value[laser]) == 0))
          refuse(file.place(),
                 "the laser is {}, but lasers are whole numbers, and there may be {} at most.",
                 value[laser],
                 most_lasers);
        TimedRows &table = lasers[value[laser]];
        if (table.rows.empty())
          table = {{}, file.name(), reader.has(z)};
        table.add({value[time], {value[x], value[y], value[z]}, value[power], file.line_number()});
        if (value[power] > 0)
          take_spot(reader, table);
      }
    if (lasers.empty())
      refuse(file.place(), "the table has a header but no rows.");

    std::vector<TimedRows> tables;
    tables.reserve(lasers.size());
    for (auto &entry : lasers)
      tables.push_back(std::move(entry.second));
    return tables;
  }

  std::string
  write_scan_table(const ScanPath &path, const Vec3 &shift)
  {
    std::string text = "time_s,x_m,y_m,z_m,power_W,laser\n";
    for (std::size_t b = 0; b < path.beams.size(); ++b)
      for (const auto &[time, at, watts, line] : rows_of_beam(path, b, shift))
        text += fmt::format("{},{},{},{},{},{}\n", time, at.x, at.y, at.z, watts, b);
    return text;
  }
} // namespace saiga
