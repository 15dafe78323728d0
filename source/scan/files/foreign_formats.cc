#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/scan_table.h>

#include "mode_table.h"
#include "plausibility.h"

namespace saiga
{
  namespace
  {
    const std::vector<std::string> event_columns{"time", "x", "y", "z", "power factor"};

    /// Five numbers might also be a scan table that has lost its header, but not with these powers.
    bool
    has_only_factors(NumberRows &rows)
    {
      while (rows.next(event_columns))
        if (rows.values[4] > largest_usual_factor)
          return false;
      return true;
    }

    /// adamantine's rows `t, x, y, z, factor`.
    TimedRows
    read_event_series(NumberRows &rows, const ForeignUnits &units)
    {
      TimedRows beam{{}, rows.file.name()};
      while (rows.next(event_columns))
        {
          // adamantine takes the last cell for the factor, so nothing may follow it.
          rows.refuse_quaternion(event_columns.size());
          if (rows.cells.size() > event_columns.size())
            rows.refuse_length(event_columns);
          const std::vector<double> &row = rows.values;
          beam.add({row[0] * units.time,
                    units.position(row),
                    row[4] * units.power,
                    rows.file.line_number()});
        }
      return beam;
    }

    /// The format with the header's kind of power. The header's other units replace the format's.
    std::string
    mode_format(const NumberRows &rows)
    {
      const auto mentions = [&](const char *word) {
        return rows.title.find(word) != std::string::npos;
      };
      if (const auto &length = rows.header.lengths[0])
        {
          if (rows.header.power_factor)
            return length->factor == 1 ? "adamantine segment" : "3dthesis";
          if (rows.header.watts || (length->factor == 1 && mentions("power")))
            return "additivefoam";
        }
      else if (mentions("mm") && mentions("pmod"))
        return "3dthesis";
      refuse(
        rows.file.place(),
        "three programs write rows like this, and the header does not name the units. Set Scan/File/Format to '3dthesis' (mm, and a factor on the power), 'adamantine segment' (m, and a factor) or 'additivefoam' (m and W).");
    }
  } // namespace

  std::string
  scan_format(TextFile &file, const Parameters &parameters)
  {
    if (std::string given = parameters.text("Scan/File/Format"); given != "automatic")
      return given;
    if (has_scan_table_header(file))
      return "table";
    NumberRows           rows(file);
    const ForeignHeader &header = rows.header;
    if (rows.count)
      return "adamantine segment";
    if (header.starts_with_time && header.power_factor && header.lengths[0])
      return "adamantine event series";
    if (header.has_mode || (rows.width >= 6 && rows.title.find("mode") != std::string::npos))
      return mode_format(rows);
    if (rows.width == 9 || (rows.width == 5 && rows.title.empty() && has_only_factors(rows)))
      return "adamantine event series";
    refuse(
      file.name(),
      "the format is not clear. A scan table needs a header such as time_s,x_m,y_m,power_W. For another program's file, set Scan/File/Format.");
  }

  std::vector<TimedRows>
  read_scan_text(TextFile &file, const Parameters &parameters, const std::function<double()> &base)
  {
    std::vector<TimedRows> beams;
    ValueOrigins           origins{"Check the unit in the header.",
                         "Check the units of the times and lengths."};
    if (const std::string format = scan_format(file, parameters); format == "table")
      beams = read_scan_table(file);
    else
      {
        NumberRows         rows(file);
        const ForeignUnits units(rows.header, format, parameters, base);
        origins.power_advice =
          "The file's powers are taken as W, not as factors. Check Scan/File/Format.";
        origins.factor_base     = units.factor_base;
        origins.has_dark_speeds = format != "adamantine event series";
        if (origins.has_dark_speeds)
          origins.speed_advice = "Check the unit of the speeds, and set Scan/File/Speed unit.";
        beams.push_back(origins.has_dark_speeds ? read_mode_table(rows, units, format, parameters) :
                                                  read_event_series(rows, units));
      }
    warn_of_implausible_rows(beams, origins);
    return beams;
  }
} // namespace saiga
