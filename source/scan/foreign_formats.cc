#include <saiga/base/error.h>
#include <saiga/base/strings.h>
#include <saiga/base/table.h>
#include <saiga/scan/foreign_formats.h>
#include <saiga/scan/scan_table.h>

#include "recorder.h"

namespace saiga
{
  namespace
  {
    /// The rows of numbers in a text, after its header and titles.
    class NumberRows
    {
    public:
      explicit NumberRows(TextFile &file)
        : file(file)
      {
        file.rewind();
        while ((is_pending = advance()))
          {
            style            = TableStyle::of(line);
            const auto cells = style.cells(line);
            const auto numbers =
              std::count_if(cells.begin(), cells.end(), [](const std::string_view cell) {
                return to_number(cell, true).has_value();
              });
            if (numbers >= 3 && 2 * numbers > std::ptrdiff_t(cells.size()))
              {
                width = cells.size();
                return;
              }
            if (const auto number = to_number(trim(line.substr(0, line.find_first_of(",;"))));
                number && numbers <= 1 && cells.size() <= 1)
              std::tie(count, count_place) = std::pair(number, file.place());
            else if (numbers > 0 && to_number(cells[0], true))
              refuse(
                file.place(), "the row has only {} numbers, which fits no scan format.", numbers);
            else
              header = fold(line);
            if (file.line_number() > 100)
              break;
          }
        refuse(
          file.place(),
          "no row of numbers comes by here. The file is in none of the formats of Scan/File/Format.");
      }

      /// Reads the next row, which must have a number for each of the @p columns.
      bool
      next(const std::vector<std::string> &columns, std::vector<double> &values)
      {
        if (!std::exchange(is_pending, false) && !advance())
          return false;
        if (starts_with(trim(line), "S") || starts_with(trim(line), "s"))
          if (starts_with(fold(line), "scan_path_end"))
            {
              if (advance())
                refuse(file.place(), "this row comes after SCAN_PATH_END. Remove one of the two.");
              return false;
            }
        auto cells = style.cells(line);
        if (cells.size() != columns.size() && style.separator == '\t')
          cells = TableStyle{' '}.cells(line);
        if (cells.size() == columns.size() + 4 && to_number(cells[columns.size()], true))
          refuse(
            file.place(),
            "the row ends in a quaternion for five-axis motion, but saiga's beam always points straight down on a part that stands still.");
        if (cells.size() != columns.size())
          refuse(file.place(),
                 "the row has {} cells, but this format has {}: {}.",
                 cells.size(),
                 columns.size(),
                 join(columns, ", "));
        values.resize(cells.size());
        for (std::size_t c = 0; c < cells.size(); ++c)
          values[c] = style.number(cells[c], file, columns[c]);
        return true;
      }

      /// The last line of words, and a number on a line of its own.
      std::string           header, count_place;
      std::optional<double> count;
      /// Of the first row.
      std::size_t width = 0;

    private:
      /// To the next row, less any comment at its end.
      bool
      advance()
      {
        if (!next_row(file, line))
          return false;
        if (const std::size_t mark = line.find(" #");
            mark != std::string_view::npos && !trim(line.substr(0, mark)).empty())
          line = line.substr(0, mark);
        return true;
      }

      TextFile        &file;
      TableStyle       style;
      std::string_view line;
      bool             is_pending = false;
    };
  } // namespace

  TimedRows
  read_mode_table(TextFile        &file,
                  const ModeFormat format,
                  const double     power,
                  const bool       checks_count)
  {
    NumberRows rows(file);
    if (rows.count.has_value() != (format == ModeFormat::adamantine))
      refuse(
        rows.count ? rows.count_place : file.place(),
        "adamantine's segment format has a row count before the rows, and the others have none. Check Scan/File/Format.");
    if (checks_count && rows.count > double(most_moves))
      refuse(rows.count_place,
             "the header claims {:g} rows, and the limit is {}.",
             *rows.count,
             most_moves);

    const std::vector<std::string> columns{"mode", "x", "y", "z", "power", "speed or dwell time"};
    Recorder                       beam(file.name());
    double                         count = 0;
    for (std::vector<double> row; rows.next(columns, row); ++count)
      {
        const Vec3 to = (format == ModeFormat::thesis ? 1e-3 : 1) * Vec3{row[1], row[2], row[3]};
        const bool dwells = row[0] == 1;
        if (!dwells && row[0] != 0)
          refuse(
            file.place(), "the mode is {:g}, but must be 0 for a line or 1 for a spot.", row[0]);
        if (row[5] < 0 || (row[5] == 0 && !dwells))
          refuse(file.place(),
                 "the {} is {:g}, but must be positive.",
                 dwells ? "dwell time" : "speed",
                 row[5]);
        if (dwells && row[4] == 0 && beam.has_started() && to.z > beam.position().z)
          {
            // The dwell is the recoating, so the new layer is there only at its end.
            beam.go(Vec3(beam.position()), row[5], 0, file.line_number());
            beam.jump(to, file.line_number());
            continue;
          }
        if (dwells || !beam.has_started()) // all three programs start at x = y = 0
          beam.jump(dwells ? to : Vec3{0, 0, to.z}, file.line_number());
        beam.go(to,
                dwells ? row[5] : norm(to - beam.position()) / row[5],
                row[4] * (format == ModeFormat::additive_foam ? 1 : power),
                file.line_number());
      }
    if (checks_count && rows.count && *rows.count != count)
      refuse(
        rows.count_place,
        "the header claims {:g} rows, but the file has {:g}. Check that the file is whole. Then correct the count, or set Scan/File/Check row count to false to scan all rows.",
        *rows.count,
        count);
    return std::move(beam.table);
  }

  TimedRows
  read_event_series(TextFile &file, const double power)
  {
    const std::vector<std::string> columns{"time", "x", "y", "z", "power factor"};
    NumberRows                     rows(file);
    TimedRows                      table{{}, file.name()};
    for (std::vector<double> row; rows.next(columns, row);)
      table.add({row[0], {row[1], row[2], row[3]}, row[4] * power, file.line_number()});
    return table;
  }

  std::string
  detect_scan_format(TextFile &file)
  {
    if (has_scan_table_header(file))
      return "table";
    const NumberRows rows(file);
    const auto       mentions = [&](const char *word) {
      return rows.header.find(word) != std::string::npos;
    };
    if (rows.count)
      return "adamantine segment";
    if (rows.width == 6 && mentions("mode") && mentions("mm") && mentions("pmod"))
      return "3dthesis";
    if (rows.width == 6 && mentions("mode"))
      refuse(
        file.place(),
        "3DThesis (mm, and a factor on the power) and AdditiveFOAM (m and W) both write rows like this. Set Scan/File/Format to '3dthesis' or 'additivefoam'.");
    // Five numbers might also be a scan table that has lost its header, but not with these powers.
    if (rows.width == 9 || (rows.width == 5 && rows.header.empty() && [&] {
          const TimedRows series = read_event_series(file, 1);
          return std::all_of(series.rows.begin(), series.rows.end(), [](const TimedRow &row) {
            return row.power <= 1;
          });
        }()))
      return "adamantine event series";
    refuse(
      file.name(),
      "the format is not clear. A scan table needs a header such as time_s,x_m,y_m,power_W. For another program's file, set Scan/File/Format.");
  }
} // namespace saiga
