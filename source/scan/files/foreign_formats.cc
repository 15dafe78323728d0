#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/scan_table.h>

#include <set>

#include "number_rows.h"
#include "plausibility.h"

namespace saiga
{
  namespace
  {
    const std::vector<std::string> event_columns{"time", "x", "y", "z", "power factor"},
      mode_columns{"mode", "x", "y", "z", "power", "speed or dwell time"};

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

    /// The programs ignore what follows the sixth number. So do we, unless it bears on the row.
    /// Returns whether it is numbers that have no heading.
    bool
    check_tail(const NumberRows &rows, const ForeignUnits &units, const bool is_adamantine)
    {
      const std::vector<std::string_view> &cells = rows.cells;
      const std::size_t                    n     = mode_columns.size();
      if (!to_number(cells[n], true))
        {
          // In bytes. No unit is spelled longer, so the rest of a long remark need not be split.
          constexpr std::size_t longest_unit = 20;
          const std::size_t length  = cells.back().data() + cells.back().size() - cells[n].data();
          const auto        words   = words_of({cells[n].data(), std::min(length, longest_unit)});
          const bool        is_line = rows.values[0] == 0;
          std::size_t       at      = 0;
          const auto        unit =
            is_line ? take_speed_unit(words, at) : find_unit(units::time(), cells[n]);
          if (unit && *unit != (is_line ? units.speed : units.time))
            refuse(
              rows.file.place(),
              "the row has {} cells, and {} looks like a unit, which rows cannot have. Name it in the header, or set Scan/File/Speed unit.",
              cells.size(),
              quote(cells[n]));
          return false;
        }
      if (is_adamantine)
        rows.refuse_quaternion(n);
      const auto has_point = [](const std::string_view cell) {
        return cell.find('.') != std::string_view::npos;
      };
      if (cells.size() != rows.header.n_cells && rows.style.separator == ',' &&
          std::none_of(cells.begin(), cells.end(), has_point))
        refuse(
          rows.file.place(),
          "the row has {} cells, but this format has {}. With decimal commas, separate the cells by blanks.",
          cells.size(),
          n);
      return cells.size() != rows.header.n_cells;
    }

    void
    add_row(const NumberRows &rows, const ForeignUnits &units, TimedRows &beam)
    {
      const std::vector<double> &row    = rows.values;
      const Vec3                 to     = units.position(row);
      const bool                 dwells = row[0] == 1;
      const double               power  = row[4] * units.power;
      const int                  line   = rows.file.line_number();
      if (!dwells && row[0] != 0)
        refuse(
          rows.file.place(), "the mode is {:g}, but must be 0 for a line or 1 for a spot.", row[0]);
      if (row[5] < 0 || (row[5] == 0 && !dwells))
        refuse(rows.file.place(),
               "the {} is {:g}, but must be positive.",
               dwells ? "dwell time" : "speed",
               row[5]);
      if (beam.rows.empty()) // 3DThesis and AdditiveFOAM start a line at x = y = 0
        beam.jump(dwells ? to : Vec3{0, 0, to.z}, line);
      const Vec3 from = beam.rows.back().position;
      if (!dwells)
        beam.go(to, norm(to - from) / (row[5] * units.speed), power, line);
      else if (row[4] == 0 && to.z > from.z)
        {
          // The dwell is the recoating, so the new layer is there only at its end.
          beam.go(from, row[5] * units.time, 0, line);
          beam.jump(to, line);
        }
      else
        {
          beam.jump(to, line);
          beam.go(to, row[5] * units.time, power, line);
        }
    }

    /// Reads the rows `mode x y z power parameter` of 3DThesis, AdditiveFOAM or adamantine. Mode 0
    /// is a line to the point, and the parameter is its speed. Mode 1 is a dwell at the point, and
    /// the parameter is its duration.
    TimedRows
    read_mode_table(NumberRows         &rows,
                    const ForeignUnits &units,
                    const std::string  &format,
                    const Parameters   &parameters)
    {
      // In m. It is about one spot, so a smaller path was most likely in m and read as mm.
      constexpr double smallest_path = 5e-5;

      const TextFile &file          = rows.file;
      const bool      is_adamantine = format == "adamantine segment",
                 checks_count       = is_adamantine && parameters.flag("Scan/File/Check row count");
      if (rows.count && !is_adamantine)
        refuse(
          rows.count_place,
          "adamantine's segment format has a row count before the rows, and the others have none. Check Scan/File/Format.");
      if (rows.header.starts_with_time)
        refuse(
          rows.header.place,
          "the first column is a time, but this format has the mode there. Check Scan/File/Format.");
      if (checks_count && rows.count > double(most_moves) &&
          file.text().find("SCAN_PATH_END") == std::string::npos)
        refuse(rows.count_place,
               "the header claims {:g} rows, and the limit is {}.",
               *rows.count,
               most_moves);

      std::set<std::string_view> warnings;
      const auto                 warn_once = [&](const std::string_view message) {
        if (warnings.insert(message).second)
          logging::warn(fmt::format("{}: {}", file.place(), message));
      };
      TimedRows beam{{}, file.name()};
      Box       extent;
      double    count = 0, largest_power = 0;
      for (std::vector<double> &row = rows.values; rows.next(mode_columns); ++count)
        {
          if (rows.cells.size() > mode_columns.size() && check_tail(rows, units, is_adamantine))
            warn_once("numbers after the sixth are not used.");
          if (is_adamantine && row[0] == 0 && row[5] < 0)
            {
              warn_once("the speed is negative. As in adamantine, its sign is dropped.");
              row[5] = -row[5];
            }
          add_row(rows, units, beam);
          largest_power = std::max(largest_power, row[4]);
          extent.add(Vec3{units.lengths.x * row[1], units.lengths.y * row[2]});
        }
      // adamantine sees its end marker only if the count reaches past the rows.
      if (checks_count && rows.count &&
          (rows.has_end_marker ? *rows.count < count : *rows.count != count))
        refuse(
          rows.count_place,
          "the header claims {:g} rows, but the file has {:g}. Check that the file is whole. Then correct the count, or set Scan/File/Check row count to false to scan all rows.",
          *rows.count,
          count);

      // The values may show that the format is wrong where the header does not.
      if (rows.header.power_factor && format == "additivefoam" && largest_power > 0 &&
          largest_power <= largest_usual_factor)
        refuse(
          rows.header.place,
          "the column {} holds factors, but AdditiveFOAM has W there. Set Scan/File/Format to 'adamantine segment' for lengths in m, or to '3dthesis' for mm.",
          quote(rows.header.power_factor->heading));
      if (units.lengths.x < 1 && extent.diameter() > 0 && extent.diameter() < smallest_path)
        logging::warn(fmt::format(
          "{}: the whole path measures only {:.3g} m, which is less than most spots. Are its lengths in m? Check Scan/File/Format and Length unit.",
          file.name(),
          extent.diameter()));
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
