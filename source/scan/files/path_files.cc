#include <saiga/base/text/units.h>
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/path_files.h>
#include <saiga/scan/files/scan_table.h>

#include "cli_writer.h"
#include "scan_files.h"

namespace saiga
{
  namespace
  {
    /// The unit in a parameter of `Scan/File`, or else a format's @p own.
    struct ChosenUnit
    {
      ChosenUnit(const std::string &given, const char *const own, const Units &units)
        : symbol(given == "automatic" ? own : given)
        , factor(find_unit(units, symbol).value())
      {}

      std::string symbol;
      double      factor;
    };

    /// The rows `t, x, y, z, factor`.
    std::string
    write_event_series(const std::vector<TimedRow> &rows, const double length, const double power)
    {
      std::string text;
      for (const auto &[time, at, watts, line] : rows)
        text += fmt::format("{}, {:.13g}, {:.13g}, {:.13g}, {:.12g}\n",
                            time,
                            at.x / length,
                            at.y / length,
                            at.z / length,
                            watts / power);
      return text;
    }

    /// The rows `mode x y z power parameter` with the header of their @p format. A dark move
    /// becomes a dwell at its end, which is how these formats also wait for a new layer.
    std::string
    write_mode_table(const std::vector<TimedRow> &rows,
                     const std::string           &format,
                     const ChosenUnit            &length,
                     const ChosenUnit            &speed,
                     const double                 power)
    {
      std::string text;
      const auto  add =
        [&](const int mode, const Vec3 &to, const double watts, const double parameter) {
          text += fmt::format("{}\t{:.13g}\t{:.13g}\t{:.13g}\t{:.12g}\t{:.13g}\n",
                              mode,
                              to.x / length.factor,
                              to.y / length.factor,
                              to.z / length.factor,
                              watts / power,
                              parameter);
        };
      add(1, rows[0].position, 0, rows[0].time);
      for (std::size_t i = 1; i < rows.size(); ++i)
        {
          const TimedRow &from = rows[i - 1], &to = rows[i];
          if (const double way = norm(to.position - from.position); from.power > 0 && way > 0)
            add(0, to.position, from.power, way / (to.time - from.time) / speed.factor);
          else
            add(1, to.position, from.power, to.time - from.time);
        }

      if (format == "adamantine segment")
        return fmt::format("Number of path segments\n{}\nMode\tx\ty\tz\tpmod\tparam\n",
                           rows.size()) +
               text;
      return fmt::format("Mode\tX({0})\tY({0})\tZ({0})\t{1}\tVel({2})/Time(s)\n",
                         length.symbol,
                         format == "3dthesis" ? "Pmod" : "Power(W)",
                         speed.symbol) +
             text;
    }

    /// So many beams from the @p first on, as they were before the @p shift.
    ScanPath
    unshifted(const ScanPath   &path,
              const std::size_t first,
              const std::size_t count,
              const Vec3       &shift)
    {
      const auto begin = path.beams.begin() + std::ptrdiff_t(first);
      ScanPath   own{{begin, begin + std::ptrdiff_t(count)}, path.layers, path.duration};
      for (Beam &beam : own.beams)
        for (Move &move : beam.moves)
          {
            move.from = move.from - shift;
            move.to   = move.to - shift;
          }
      for (Layer &layer : own.layers)
        layer.top -= shift.z;
      return own;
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
            is_foreign = true;
            text       = rewrite_cli(read_cli(std::move(bytes), name),
                               {path.beams[beam++].moves, path.layers, added_pauses, shift},
                               parameters.text("Scan/File/Strokes"),
                               power);
            continue;
          }

        TextFile          file(name, std::move(bytes));
        const std::string given  = parameters.text("Scan/File/Format"),
                          format = given == "automatic" ? detect_scan_format(file) : given;
        const std::size_t count  = format == "table" ? read_scan_table(file).size() : 1;
        const ScanPath    own    = unshifted(path, std::exchange(beam, beam + count), count, shift);
        const ChosenUnit  length(parameters.text("Scan/File/Length unit"),
                                format == "3dthesis" ? "mm" : "m",
                                units::length()),
          speed(parameters.text("Scan/File/Speed unit"), "m/s", units::speed());
        is_foreign = is_foreign || format != "table";
        if (format == "table")
          text = write_scan_table(own);
        else if (format == "adamantine event series")
          text = write_event_series(rows_of_beam(own, 0), length.factor, power);
        else
          text = write_mode_table(
            rows_of_beam(own, 0), format, length, speed, format == "additivefoam" ? 1 : power);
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
    const auto all = [](const auto &ours, const auto &theirs, const auto &is_same) {
      return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(), is_same);
    };
    const auto is_same_move = [&](const Move &a, const Move &b) {
      return is_near(a.start, b.start) && is_near(a.end, b.end) && is_near(a.power, b.power) &&
             norm(a.from - b.from) < distance && norm(a.to - b.to) < distance;
    };
    return all(first.layers,
               second.layers,
               [&](const Layer &a, const Layer &b) {
                 return is_near(a.start, b.start) && std::abs(a.top - b.top) < same_height;
               }) &&
           all(first.beams, second.beams, [&](const Beam &a, const Beam &b) {
             return all(a.moves, b.moves, is_same_move);
           });
  }
} // namespace saiga
