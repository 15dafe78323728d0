#include <saiga/base/text/units.h>
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/path_files.h>
#include <saiga/scan/files/scan_table.h>

#include <boost/range/algorithm/equal.hpp>

#include "cli_writer.h"
#include "scan_files.h"

namespace saiga
{
  namespace
  {
    /// The symbol and the factor of the @p given unit. If that is automatic, of a format's @p own.
    std::pair<std::string, double>
    chosen_unit(const std::string &given, const char *const own, const Units &units)
    {
      const std::string symbol = given == "automatic" ? own : given;
      return {symbol, find_unit(units, symbol).value()};
    }

    /// The @p rows in another program's @p format, with factors on a @p power.
    std::string
    write_foreign_rows(const std::vector<TimedRow> &rows,
                       const std::string           &format,
                       const Parameters            &parameters,
                       const double                 power)
    {
      const auto [length_unit, length] = chosen_unit(parameters.text("Scan/File/Length unit"),
                                                     format == "3dthesis" ? "mm" : "m",
                                                     units::length());
      const auto [speed_unit, speed] =
        chosen_unit(parameters.text("Scan/File/Speed unit"), "m/s", units::speed());
      const auto place = [unit = length](const Vec3 &at, const char *const gap) {
        return fmt::format(
          "{0:.13g}{3}{1:.13g}{3}{2:.13g}", at.x / unit, at.y / unit, at.z / unit, gap);
      };
      std::string text;
      if (format == "adamantine event series")
        {
          for (const auto &[time, at, watts, line] : rows)
            text += fmt::format("{}, {}, {:.12g}\n", time, place(at, ", "), watts / power);
          return text;
        }
      text =
        format == "adamantine segment" ?
          fmt::format("Number of path segments\n{}\nMode\tx\ty\tz\tpmod\tparam\n", rows.size()) :
          fmt::format("Mode\tX({0})\tY({0})\tZ({0})\t{1}\tVel({2})/Time(s)\n",
                      length_unit,
                      format == "3dthesis" ? "Pmod" : "Power(W)",
                      speed_unit);
      // A dark move becomes a dwell at its end, which is how these formats also wait for a new
      // layer.
      TimedRow from{0, {}, 0, 0};
      for (const TimedRow &to : rows)
        {
          const double way = norm(to.position - from.position), duration = to.time - from.time;
          const bool   is_line = from.power > 0 && way > 0;

          text += fmt::format("{}\t{}\t{:.12g}\t{:.13g}\n",
                              is_line ? 0 : 1,
                              place(to.position, "\t"),
                              from.power / power,
                              is_line ? way / duration / speed : duration);
          from = to;
        }
      return text;
    }
  } // namespace

  std::vector<std::string>
  write_path_files(const Parameters          &parameters,
                   const Laser               &laser,
                   const ScanPath            &path,
                   const std::vector<double> &added_pauses)
  {
    if (parameters.text("Scan/Model") != "file")
      return {};
    const std::vector<double> offsets = parameters.numbers("Scan/File/Shift", 3);
    const Vec3                shift{offsets[0], offsets[1], offsets[2]};

    std::vector<std::string> texts;
    std::size_t              beam       = 0;
    bool                     is_foreign = false;
    for (const std::string &name : scan_file_names(parameters))
      {
        const double power = base_power(parameters, laser, texts.size());
        std::string &text  = texts.emplace_back();
        std::string  bytes = read_bytes(name);
        if (is_cli(parameters, bytes))
          {
            const ChangedScan scan{path.beams[beam++].moves,
                                   path.layers,
                                   added_pauses,
                                   shift,
                                   parameters.text("Scan/File/Strokes"),
                                   power};
            is_foreign = true;
            text       = rewrite_cli(read_cli(std::move(bytes), name), scan);
            continue;
          }

        TextFile file(name, std::move(bytes));
        if (const std::string format = scan_format(file, parameters); format != "table")
          {
            is_foreign = true;
            text       = write_foreign_rows(rows_of_beam(path, beam++, shift),
                                      format,
                                      parameters,
                                      format == "additivefoam" ? 1 : power);
            continue;
          }
        ScanPath own{{}, path.layers, path.duration};
        for (std::size_t count = read_scan_table(file).size(); count > 0; --count)
          own.beams.push_back(path.beams[beam++]);
        text = write_scan_table(own, shift);
      }
    return is_foreign ? texts : std::vector<std::string>();
  }

  bool
  is_same_path(const ScanPath &first, const ScanPath &second)
  {
    // In m, and as a share of a time or a power. Far more than rounding, and far less than matters.
    constexpr double distance = 1e-9, share = 1e-8;

    const auto is_near = [](const double a, const double b) {
      return std::abs(a - b) <= share * (std::max(a, b) + 1e-3);
    };
    const auto is_same_layer = [&](const Layer &a, const Layer &b) {
      return is_near(a.start, b.start) && std::abs(a.top - b.top) < same_height;
    };
    const auto is_same_move = [&](const Move &a, const Move &b) {
      return is_near(a.start, b.start) && is_near(a.end, b.end) && is_near(a.power, b.power) &&
             norm(a.from - b.from) < distance && norm(a.to - b.to) < distance;
    };
    return boost::equal(first.layers, second.layers, is_same_layer) &&
           boost::equal(first.beams, second.beams, [&](const Beam &a, const Beam &b) {
             return boost::equal(a.moves, b.moves, is_same_move);
           });
  }
} // namespace saiga
