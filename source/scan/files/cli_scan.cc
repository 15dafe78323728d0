#include <saiga/base/logging.h>
#include <saiga/base/text/units.h>
#include <saiga/scan/files/cli_scan.h>

#include <map>
#include <utility>

#include "plausibility.h"

namespace saiga
{
  namespace
  {
    /// What the lasers do at one height.
    struct SharedLayer
    {
      /// For each laser.
      std::vector<std::vector<CliStroke>> strokes;
      double                              pause    = 0;
      bool                                is_empty = true;
    };

    /// Takes the chosen strokes out of the @p jobs, and keeps the chosen layers.
    std::vector<SharedLayer>
    chosen_layers(std::vector<CliJob> &jobs, const Parameters &parameters)
    {
      const std::string             choice = parameters.text("Scan/File/Strokes");
      std::map<double, SharedLayer> by_height;
      for (std::size_t j = 0; j < jobs.size(); ++j)
        for (CliLayer &own : jobs[j].layers)
          {
            const auto   known = find_height(by_height, own.z);
            SharedLayer &layer = known != by_height.end() ? known->second : by_height[own.z];
            layer.strokes.resize(jobs.size());
            layer.pause = std::max(layer.pause, own.pause);
            for (CliStroke &stroke : std::exchange(own.strokes, {}))
              if (is_chosen(stroke, choice))
                layer.strokes[j].push_back(std::move(stroke));
            layer.is_empty = layer.is_empty && layer.strokes[j].empty();
          }
      std::vector<SharedLayer> layers;
      layers.reserve(by_height.size());
      for (auto &entry : by_height)
        layers.push_back(std::move(entry.second));

      const int count = int(layers.size());
      int       top   = count;
      // A whole build keeps its empty top layers, which take their recoat time.
      while (parameters.integer("Scan/File/First layer") < 0 && top > 0 && layers[top - 1].is_empty)
        --top;
      const auto layer_number = [&](const std::string &path, const int least) {
        // Where nothing lies from the first layer up, the scan will say so.
        const int given  = parameters.integer(path),
                  number = given < 0 ? (top < least ? count : top) + 1 + given : given;
        if (number < least || number > count)
          refuse(parameters.place(path),
                 "there is no layer {} to scan. Choose one from {} to {}.",
                 given,
                 least,
                 count);
        return number;
      };
      const int first = layer_number("Scan/File/First layer", 1);
      layers.resize(layer_number("Scan/File/Last layer", first));
      layers.erase(layers.begin(), layers.begin() + first - 1);
      return layers;
    }

    /// One laser, which works through its file layer by layer.
    struct CliScanner
    {
      /// Starts on the first of the @p strokes at the time @p start, and returns when the last
      /// ends.
      double
      scan(const std::vector<CliStroke> &strokes, const double start)
      {
        for (const CliStroke &stroke : strokes)
          {
            const std::vector<Vec3> &points = stroke.points;
            const std::size_t step = stroke.kind == CliStroke::Kind::hatches ? 2 : points.size();
            for (std::size_t i = 0; i < points.size(); i += step)
              {
                if (i == 0 && &stroke == strokes.data())
                  {
                    wait_until(start);
                    beam.add({start, points[i], 0, stroke.line});
                  }
                else if (i > 0 || !stroke.is_joined)
                  beam.go(points[i],
                          norm(points[i] - beam.rows.back().position) / jump_speed + jump_delay,
                          0,
                          stroke.line);
                draw(stroke, i, std::min(i + step, points.size()));
              }
          }
        return strokes.empty() ? start : beam.rows.back().time;
      }

      /// The lit line through the points from @p first, where the beam is, up to @p past.
      void
      draw(const CliStroke &stroke, const std::size_t first, const std::size_t past)
      {
        constexpr double mm_per_s = 1e-3;      // what read_cli() took $$SPEED to be in
        if (stroke.speed && speed_factor == 0) // otherwise it stays unread, and so gets its warning
          speed_factor =
            find_unit(units::speed(), parameters.text("Scan/File/Speed unit")).value_or(mm_per_s) /
            mm_per_s;
        const double power = stroke.power.value_or(job.power),
                     speed = stroke.speed ? *stroke.speed * speed_factor : job.speed;
        double length      = 0;
        for (std::size_t i = first + 1; i < past; ++i)
          {
            const double way = norm(stroke.points[i] - stroke.points[i - 1]);
            beam.go(stroke.points[i], way / speed, power, stroke.line);
            length += way;
          }
        if (length == 0)
          beam.go(stroke.points[first], exposure_time, power, stroke.line);
        if (length == 0 && exposure_time == 0 && power > 0)
          unlit_lines.push_back(stroke.line);
      }

      void
      wait_until(const double time)
      {
        if (!beam.rows.empty() && time > beam.rows.back().time)
          beam.add({time, beam.rows.back().position, 0, 0});
      }

      const CliJob     &job;
      const Parameters &parameters;
      double            jump_speed = parameters.number("Scan/Jumps/Speed"),
             jump_delay            = parameters.number("Scan/Jumps/Delay"),
             exposure_time = parameters.number("Scan/File/Exposure time"), speed_factor = 0;
      TimedRows beam{{}, job.name};
      /// Those of the strokes that have no length, and no time either.
      std::vector<int> unlit_lines{};
    };
  } // namespace

  bool
  is_chosen(const CliStroke &stroke, const std::string &choice)
  {
    return !stroke.points.empty() &&
           (choice == "all" || (stroke.kind == CliStroke::Kind::hatches) == (choice == "hatches"));
  }

  std::vector<TimedRows>
  scan_cli_jobs(std::vector<CliJob> jobs, const Parameters &parameters)
  {
    std::vector<CliScanner> scanners;
    scanners.reserve(jobs.size());
    for (const CliJob &job : jobs)
      scanners.push_back({job, parameters});

    // The first row of all. The layers before it take no time.
    std::optional<TimedRow> first;
    const double            recoat_time = parameters.number("Scan/Layers/Recoat time");
    double                  end         = 0;
    for (const SharedLayer &layer : chosen_layers(jobs, parameters))
      {
        const double start = first ? end + recoat_time + layer.pause : 0;
        for (std::size_t j = 0; j < jobs.size(); ++j)
          {
            end = std::max(end, scanners[j].scan(layer.strokes[j], start));
            if (!first && !layer.strokes[j].empty())
              first = scanners[j].beam.rows[0];
          }
      }
    if (!first)
      refuse(
        jobs[0].name,
        "the chosen layers have nothing to scan. Check Scan/File/First layer, Last layer and Strokes, or let Scan/Model draw a hatch.");

    std::vector<TimedRows> beams;
    for (CliScanner &scanner : scanners)
      {
        if (const std::size_t count = scanner.unlit_lines.size(); count > 0)
          logging::warn(fmt::format(
            "{}: {} no length, and so no heat. If the beam is to stand there, set Scan/File/Exposure time.",
            place_of_line(scanner.job.name, scanner.unlit_lines[0]),
            count == 1 ? "1 stroke has" : fmt::format("{} strokes have", count)));
        if (scanner.beam.rows.empty()) // a laser that is idle in the chosen layers
          scanner.beam.rows.assign(2, {0, first->position, 0, 0});
        scanner.wait_until(end);
        beams.push_back(std::move(scanner.beam));
      }
    warn_of_implausible_rows(
      beams,
      {"Check $$POWER, which is in W, or Laser/Power.",
       "Check $$SPEED, which is in mm/s unless Scan/File/Speed unit is set, or Laser/Speed."});
    return beams;
  }
} // namespace saiga
