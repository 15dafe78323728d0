#include "probe_times.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/table_reader.h>

#include "postprocess/maps/peak_schedule.h"
#include "spacing.h"

namespace saiga
{
  namespace
  {
    /// In s. A long run stretches it to keep to so many times, which bounds the size of the file.
    constexpr double default_interval = 1e-4, most_default_times = 1e5;

    /// More rows than this would fill about ten gigabytes, and are taken for a mistake.
    constexpr double most_rows = 1e8;

    /// Times that would print alike count once.
    void
    sort_and_thin(std::vector<double> &times)
    {
      // The table gives times with twelve digits, which may not tell those within this many slacks
      // apart.
      constexpr double least_slacks = 20;

      const auto are_alike = [](const double a, const double b) {
        return b - a < least_slacks * time_slack(b);
      };
      std::sort(times.begin(), times.end());
      times.erase(std::unique(times.begin(), times.end(), are_alike), times.end());
    }
  } // namespace

  std::vector<double>
  read_probe_times(const std::string &name, const double most)
  {
    TextFile            file(name);
    TableReader         table(file, {time_column()}, TableReader::Others::ignore);
    std::vector<double> times;
    while (table.next())
      {
        times.push_back(table.value(0));
        if (times.back() < 0)
          refuse(file.place(), "the time is {:g} s, but a run starts at 0.", times.back());
        if (double(times.size()) > most)
          refuse(file.place(),
                 "there are more than {:.3g} times, the limit for this many probes.",
                 most);
      }
    if (times.empty())
      refuse(name, "there are no times below the header.");
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
  }

  void
  ProbeTimes::declare_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      "Output/Probe interval",
      0,
      "s",
      {0, 1e9},
      "The time between the rows of a probe. With 0 it is 1e-4 s, or longer if that gave more than 100000 times, and rows are added where a beam passes a probe, so that they hold its peak.");
    parameters.declare_file(
      "Output/Probe times",
      "A CSV file with a column time_s. If it is given, probes.csv has just those times, and the interval is not used.");
  }

  ProbeTimes::ProbeTimes(const Parameters        &parameters,
                         const Process           &process,
                         const std::vector<Vec3> &points)
    : process(process)
    , points(points)
  {
    // Rows may miss a peak by this share of the accuracy. The rest is left to the temperatures.
    constexpr double share_for_rows = 0.45;

    if (points.empty())
      return;
    const double most = most_rows / double(points.size());
    if (!parameters.text("Output/Probe times").empty())
      {
        listed = read_probe_times(parameters.existing_file("Output/Probe times"), most);
        if (const double late = next(process.end_time + 2 * time_slack(process.end_time));
            late < infinity)
          logging::warn(fmt::format(
            "{}: the run ends at {:g} s, so the times from {:g} s on get no rows. Set a later Time/End time to see them.",
            parameters.place("Output/Probe times"),
            process.end_time,
            late));
        return;
      }

    interval = parameters.number("Output/Probe interval");
    if (interval == 0)
      {
        interval = round_up(std::max(default_interval, process.end_time / most_default_times));
        miss     = share_for_rows * parameters.number("Discretization/Accuracy");
        trains.emplace(process.path, process.laser);
      }
    multiples = {interval, process.end_time, most, parameters.place("Output/Probe interval")};
  }

  double
  ProbeTimes::next(const double time) const
  {
    if (interval > 0)
      return multiples.first_from(time);
    const auto found = std::lower_bound(listed.begin(), listed.end(), time - time_slack(time));
    return found == listed.end() ? infinity : *found;
  }

  Json
  ProbeTimes::save() const
  {
    Json saved = multiples.save();
    saved.push_back(trains.has_value());
    return saved;
  }

  /// Up to format 6 of the checkpoint, only a stretched interval had rows at the peaks.
  void
  ProbeTimes::restore(const Json &saved)
  {
    multiples.restore(saved);
    interval = saved.at(0);
    if (!(saved.size() > 2 ? saved.at(2).get<bool>() : interval > default_interval * (1 + 1e-9)))
      trains.reset();
  }

  void
  ProbeTimes::take(const Scene &scene, const std::function<void(const std::vector<double> &)> &use)
  {
    // In m. A probe this little above a layer's top is on it, as the probes' own tolerance has it.
    constexpr double tolerance = 1e-6;

    if (trains && scene.layer != layer)
      {
        const PeakSchedule       schedule(process, *trains, layer = scene.layer, miss);
        const PeakSchedule::Rows rows{interval, default_interval};
        listed.clear();
        for (const Vec3 &point : points)
          if (point.z <= process.path.layers[layer].top + tolerance)
            for (const double time : schedule.times(point, &rows))
              listed.push_back(time);
        sort_and_thin(listed);
      }
    auto next =
      std::lower_bound(listed.begin(), listed.end(), scene.start - time_slack(scene.start));
    const auto due = multiples.take(scene);

    // A scene may hold millions of times. Their rows are made so many at once, which bounds the
    // memory.
    constexpr std::size_t most_at_once = 20'000;
    for (std::size_t t = 0;;)
      {
        std::vector<double> times;
        while (times.size() < most_at_once)
          if (next != listed.end() && scene.has_reached(*next) &&
              (t == due.count || *next < due[t]))
            times.push_back(*next++);
          else if (t < due.count)
            times.push_back(due[t++]);
          else
            break;
        if (times.empty())
          return;
        if (trains)
          sort_and_thin(times);
        use(times);
      }
  }
} // namespace saiga
