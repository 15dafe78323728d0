#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/scan_table.h>

#include "foreign_units.h"
#include "number_rows.h"
#include "plausibility.h"

namespace saiga
{
  namespace
  {
    /// Five numbers might also be a scan table that has lost its header, but not with these powers.
    bool
    has_only_factors(TextFile &file)
    {
      const TimedRows series = read_event_series(file, {[] {
                                                   return 1.;
                                                 }});
      return std::all_of(series.rows.begin(), series.rows.end(), [](const TimedRow &row) {
        return row.power <= largest_usual_factor;
      });
    }

    /// The format with the header's kind of power. The header's other units replace the format's.
    std::string
    mode_format(const NumberRows &rows, const std::string &place)
    {
      const ForeignHeader &header   = rows.header;
      const auto           mentions = [&](const char *word) {
        return rows.title.find(word) != std::string::npos;
      };
      if (const auto &length = header.lengths[0])
        {
          if (header.power_factor)
            return length->factor == 1 ? "adamantine segment" : "3dthesis";
          if (header.watts || (length->factor == 1 && mentions("power")))
            return "additivefoam";
        }
      else if (mentions("mm") && mentions("pmod"))
        return "3dthesis";
      refuse(
        place,
        "three programs write rows like this, and the header does not name the units. Set Scan/File/Format to '3dthesis' (mm, and a factor on the power), 'adamantine segment' (m, and a factor) or 'additivefoam' (m and W).");
    }
  } // namespace

  TimedRows
  read_event_series(TextFile &file, const ForeignSettings &settings)
  {
    const std::vector<std::string> columns{"time", "x", "y", "z", "power factor"};
    NumberRows                     rows(file);
    const ForeignUnits             units(rows.header, ModeFormat::adamantine, settings);
    TimedRows                      table{{}, file.name()};
    for (std::vector<double> row; rows.next(columns, row);)
      {
        // adamantine takes the last cell for the factor, so nothing may follow it.
        if (rows.cells.size() > columns.size())
          {
            rows.refuse_quaternion(columns.size());
            refuse(file.place(),
                   "the row has {} cells, but this format has {}: {}.",
                   rows.cells.size(),
                   columns.size(),
                   join(columns, ", "));
          }
        table.add(
          {row[0] * units.time, units.position(row), row[4] * units.power, file.line_number()});
      }
    return table;
  }

  std::string
  detect_scan_format(TextFile &file)
  {
    if (has_scan_table_header(file))
      return "table";
    const NumberRows     rows(file);
    const ForeignHeader &header = rows.header;
    if (rows.count)
      return "adamantine segment";
    if (header.starts_with_time && header.power_factor && header.lengths[0])
      return "adamantine event series";
    if (header.has_mode || (rows.width >= 6 && rows.title.find("mode") != std::string::npos))
      return mode_format(rows, file.place());
    if (rows.width == 9 || (rows.width == 5 && rows.title.empty() && has_only_factors(file)))
      return "adamantine event series";
    refuse(
      file.name(),
      "the format is not clear. A scan table needs a header such as time_s,x_m,y_m,power_W. For another program's file, set Scan/File/Format.");
  }
} // namespace saiga
