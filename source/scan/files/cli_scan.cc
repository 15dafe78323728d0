#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/scan/files/cli_scan.h>

#include <algorithm>
#include <utility>

#include "recorder.h"

namespace saiga
{
  namespace
  {
    /// One laser, which works through its file layer by layer.
    class CliScanner
    {
    public:
      CliScanner(const CliTiming &timing, const std::string &name)
        : beam(name)
        , timing(timing)
      {}

      /// Starts on the first stroke at the time @p start, and returns when the last one ends.
      double
      scan(const CliLayer &layer, const double start)
      {
        bool is_first = true;
        for (const CliStroke &stroke : layer.strokes)
          {
            const std::vector<Vec3> &points = stroke.points;
            const std::size_t step = stroke.kind == CliStroke::Kind::hatches ? 2 : points.size();
            for (std::size_t i = 0; i < points.size(); i += step)
              {
                if (std::exchange(is_first, false))
                  {
                    if (beam.has_started())
                      beam.wait_until(start);
                    beam.table.add({start, points[i], 0, stroke.line});
                  }
                else if (i > 0 || !stroke.is_joined)
                  beam.go(points[i],
                          norm(points[i] - beam.position()) / timing.jump_speed + timing.jump_delay,
                          0,
                          stroke.line);
                draw(stroke, i, std::min(i + step, points.size()));
              }
          }
        return is_first ? start : beam.time();
      }

      void
      warn_of_unlit_points() const
      {
        if (n_unlit > 0)
          logging::warn(fmt::format(
            "{}: {} no length, and so no heat. If the beam is to stand there, set Scan/File/Exposure time.",
            place_of_line(beam.table.origin, first_unlit),
            n_unlit == 1 ? "1 stroke has" : fmt::format("{} strokes have", n_unlit)));
      }

      Recorder beam;

    private:
      /// The lit line through the points from @p first, where the beam is, up to @p past.
      void
      draw(const CliStroke &stroke, const std::size_t first, const std::size_t past)
      {
        const double power  = stroke.power.value_or(timing.power);
        double       length = 0;
        for (std::size_t i = first + 1; i < past; ++i)
          {
            const double way = norm(stroke.points[i] - beam.position());
            beam.go(
              stroke.points[i], way / stroke.speed.value_or(timing.speed), power, stroke.line);
            length += way;
          }
        if (length > 0)
          return;
        beam.go(stroke.points[first], timing.exposure_time, power, stroke.line);
        if (timing.exposure_time == 0 && power > 0 && n_unlit++ == 0)
          first_unlit = stroke.line;
      }

      CliTiming   timing;
      std::size_t n_unlit     = 0;
      int         first_unlit = 0;
    };
  } // namespace

  void
  align_cli_layers(std::vector<CliJob> &jobs)
  {
    if (jobs.size() < 2)
      return;
    std::vector<double> heights;
    for (const CliJob &job : jobs)
      for (const CliLayer &layer : job.layers)
        heights.push_back(layer.z);
    std::sort(heights.begin(), heights.end());
    heights.erase(std::unique(heights.begin(),
                              heights.end(),
                              [](const double a, const double b) { return b <= a + same_height; }),
                  heights.end());
    for (CliJob &job : jobs)
      {
        std::vector<CliLayer> aligned;
        auto                  own = job.layers.begin();
        for (const double z : heights)
          {
            CliLayer &layer = aligned.emplace_back(CliLayer{z, {}});
            for (; own != job.layers.end() && own->z <= z + same_height; ++own)
              {
                std::move(
                  own->strokes.begin(), own->strokes.end(), std::back_inserter(layer.strokes));
                layer.pause += own->pause;
              }
          }
        job.layers = std::move(aligned);
      }
  }

  std::vector<TimedRows>
  scan_cli_jobs(const std::vector<CliJob> &jobs)
  {
    std::vector<CliScanner> scanners;
    scanners.reserve(jobs.size());
    for (const CliJob &job : jobs)
      scanners.emplace_back(job.timing, job.name);

    // The first row of all. The layers before it take no time.
    std::optional<TimedRow> first;
    double                  end = 0;
    for (std::size_t l = 0; l < jobs.at(0).layers.size(); ++l)
      {
        double pause = 0;
        for (const CliJob &job : jobs)
          pause = std::max(pause, job.layers.at(l).pause);
        const double start = first ? end + jobs[0].timing.recoat_time + pause : 0;
        for (std::size_t j = 0; j < jobs.size(); ++j)
          {
            end = std::max(end, scanners[j].scan(jobs[j].layers.at(l), start));
            if (!first && scanners[j].beam.has_started())
              first = scanners[j].beam.table.rows[0];
          }
      }
    if (!first)
      refuse(
        jobs[0].name,
        "the chosen layers have nothing to scan. Check Scan/File/First layer, Last layer and Strokes, or let Scan/Model draw a hatch.");

    std::vector<TimedRows> beams;
    for (CliScanner &scanner : scanners)
      {
        scanner.warn_of_unlit_points();
        if (!scanner.beam.has_started()) // a laser that is idle in the chosen layers
          scanner.beam.table.rows.assign(2, {0, first->position, 0, 0});
        scanner.beam.wait_until(end);
        beams.push_back(std::move(scanner.beam.table));
      }
    return beams;
  }

} // namespace saiga
