#include <saiga/base/box.h>
#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/scan/files/foreign_formats.h>

#include <set>

#include "foreign_units.h"
#include "number_rows.h"
#include "plausibility.h"
#include "recorder.h"

namespace saiga
{
  namespace
  {
    /// Reads the rows `mode x y z power parameter`.
    class ModeTable
    {
    public:
      ModeTable(TextFile &file, const ModeFormat format, const ForeignSettings &settings)
        : file(file)
        , format(format)
        , settings(settings)
        , rows(file)
        , units(rows.header, format, settings)
        , beam(file.name())
      {}

      TimedRows
      read()
      {
        if (rows.count && format != ModeFormat::adamantine)
          refuse(
            rows.count_place,
            "adamantine's segment format has a row count before the rows, and the others have none. Check Scan/File/Format.");
        if (rows.header.starts_with_time)
          refuse(
            rows.header.place,
            "the first column is a time, but this format has the mode there. Check Scan/File/Format.");
        if (settings.checks_count && rows.count > double(most_moves) &&
            file.text().find("SCAN_PATH_END") == std::string::npos)
          refuse(rows.count_place,
                 "the header claims {:g} rows, and the limit is {}.",
                 *rows.count,
                 most_moves);

        double count = 0;
        for (; rows.next(columns, row); ++count)
          {
            if (rows.cells.size() > columns.size())
              check_tail();
            add_row();
          }
        // adamantine sees its end marker only if the count reaches past the rows.
        if (settings.checks_count && rows.count &&
            (rows.has_end_marker ? *rows.count < count : *rows.count != count))
          refuse(
            rows.count_place,
            "the header claims {:g} rows, but the file has {:g}. Check that the file is whole. Then correct the count, or set Scan/File/Check row count to false to scan all rows.",
            *rows.count,
            count);
        check_format();
        return std::move(beam.table);
      }

    private:
      void
      warn_once(const std::string_view message)
      {
        if (warnings.insert(message).second)
          logging::warn(fmt::format("{}: {}", file.place(), message));
      }

      /// The programs ignore what follows the sixth number. So do we, unless it bears on the row.
      void
      check_tail()
      {
        const std::vector<std::string_view> &cells = rows.cells;
        const std::size_t                    n     = columns.size();
        if (!to_number(cells[n], true))
          {
            // In bytes. No unit is spelled longer, so the rest of a long remark need not be split.
            constexpr std::size_t longest_unit = 20;

            const std::size_t length = cells.back().data() + cells.back().size() - cells[n].data();
            const auto        words  = words_of({cells[n].data(), std::min(length, longest_unit)});
            std::size_t       at     = 0;
            const auto        unit =
              row[0] == 0 ? take_speed_unit(words, at) : find_unit(units::time(), cells[n]);
            if (unit && *unit != (row[0] == 0 ? units.speed : units.time))
              refuse(
                file.place(),
                "the row has {} cells, and {} looks like a unit, which rows cannot have. Name it in the header, or set Scan/File/Speed unit.",
                cells.size(),
                quote(cells[n]));
            return;
          }
        if (format == ModeFormat::adamantine)
          rows.refuse_quaternion(n);
        if (cells.size() == rows.header.n_cells)
          return;
        const auto has_point = [](const std::string_view cell) {
          return cell.find('.') != std::string_view::npos;
        };
        if (rows.style.separator == ',' && std::none_of(cells.begin(), cells.end(), has_point))
          refuse(
            file.place(),
            "the row has {} cells, but this format has {}. With decimal commas, separate the cells by blanks.",
            cells.size(),
            n);
        warn_once("numbers after the sixth are not used.");
      }

      void
      add_row()
      {
        const Vec3   to     = units.position(row);
        const bool   dwells = row[0] == 1;
        const double power  = row[4] * units.power;
        const int    line   = file.line_number();
        if (!dwells && row[0] != 0)
          refuse(
            file.place(), "the mode is {:g}, but must be 0 for a line or 1 for a spot.", row[0]);
        if (row[5] < 0 && !dwells && format == ModeFormat::adamantine)
          warn_once("the speed is negative. As in adamantine, its sign is dropped.");
        else if (row[5] < 0 || (row[5] == 0 && !dwells))
          refuse(file.place(),
                 "the {} is {:g}, but must be positive.",
                 dwells ? "dwell time" : "speed",
                 row[5]);
        largest_power = std::max(largest_power, row[4]);
        extent.add(Vec3{to.x, to.y, 0});

        if (!dwells)
          {
            if (!beam.has_started()) // 3DThesis and AdditiveFOAM start at x = y = 0
              beam.jump({0, 0, to.z}, line);
            beam.go(to, norm(to - beam.position()) / (std::abs(row[5]) * units.speed), power, line);
          }
        else if (row[4] == 0 && beam.has_started() && to.z > beam.position().z)
          {
            // The dwell is the recoating, so the new layer is there only at its end.
            beam.go(Vec3(beam.position()), row[5] * units.time, 0, line);
            beam.jump(to, line);
          }
        else
          {
            beam.jump(to, line);
            beam.go(to, row[5] * units.time, power, line);
          }
      }

      /// The values may show that the format is wrong where the header does not.
      void
      check_format() const
      {
        if (const auto &factor = rows.header.power_factor;
            factor && format == ModeFormat::additive_foam && largest_power > 0 &&
            largest_power <= largest_usual_factor)
          refuse(
            rows.header.place,
            "the column {} holds factors, but AdditiveFOAM has W there. Set Scan/File/Format to 'adamantine segment' for lengths in m, or to '3dthesis' for mm.",
            quote(factor->heading));
        // In m. It is about one spot, so a smaller path was most likely in m and read as mm.
        constexpr double smallest_path = 5e-5;
        if (units.lengths[0] < 1 && extent.diameter() > 0 && extent.diameter() < smallest_path)
          logging::warn(fmt::format(
            "{}: the whole path measures only {:.3g} m, which is less than most spots. Are its lengths in m? Check Scan/File/Format and Length unit.",
            file.name(),
            extent.diameter()));
      }

      const std::vector<std::string> columns{"mode", "x", "y", "z", "power", "speed or dwell time"};

      TextFile                  &file;
      const ModeFormat           format;
      const ForeignSettings     &settings;
      NumberRows                 rows;
      const ForeignUnits         units;
      Recorder                   beam;
      std::vector<double>        row;
      std::set<std::string_view> warnings;
      double                     largest_power = 0;
      Box                        extent;
    };
  } // namespace

  TimedRows
  read_mode_table(TextFile &file, const ModeFormat format, const ForeignSettings &settings)
  {
    return ModeTable(file, format, settings).read();
  }

} // namespace saiga
