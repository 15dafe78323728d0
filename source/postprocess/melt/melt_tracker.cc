#include "melt_tracker.h"

#include <saiga/base/parallel/share_out.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/scenes/window_scene.h>

#include <boost/container_hash/hash.hpp>

#include <memory_resource>
#include <unordered_set>
#include <utility>

#include "base/sorting.h"
#include "crossings.h"

namespace saiga
{
  namespace
  {
    /// Melt is followed one span of this many pulse intervals at a time. A longer span visits each
    /// point less often, but has more heat to sum at each reading.
    constexpr double pulses_per_span = 48;

    /// In spacings of the grid. A point this near to the part lies on its surface, but for
    /// rounding.
    constexpr double surface_tolerance = 1e-3;

    /// Spans lie on a grid. One that would be shorter than a tenth of the usual joins the next.
    double
    end_of_span(const double start, const double length)
    {
      constexpr double least_share = 0.1;
      return (std::floor(start / length + least_share) + 1) * length;
    }

    /// The meltings of a point in one span, in order. One that only a jump of T̂ has ended has no
    /// cooling rate.
    using MeltHistory = std::vector<MeltEvent>;

    MeltHistory
    history_of(const View                 &view,
               const CrossingSearch       &search,
               const Vec3                 &point,
               const double                tolerance,
               const std::optional<double> since)
    {
      const auto course = view.course(point, tolerance);
      if (!course)
        return {};
      MeltHistory history;
      if (since)
        history.push_back({point, *since, infinity, 0, 0});
      for (const auto &[time, is_real] : search.at(point, *course, since.has_value()))
        if (history.empty() || history.back().solidified < infinity)
          history.push_back({point, time, infinity, 0, 0});
        else
          {
            const Sample sample = course->analytic(time) + course->correction(time);
            const double melted = history.back().melted;
            const bool   cools  = is_real && sample.rate < 0 && time > melted;
            history.back() = {point, melted, time, cools ? -sample.rate : 0, norm(sample.gradient)};
          }
      return history;
    }
  } // namespace

  /// The grid's points along the beams' way. A weak pool lags behind its
  /// beam, so that way starts a span earlier.
  std::vector<Triple>
  MeltTracker::seeds(const Scene &scene, const double start, const double end) const
  {
    // In spacings. A plane of the grid that is this little above the layer's top lies on it, but
    // for rounding.
    constexpr double rounding = 1e-4;
    // Melt spreads from its seeds, so on a fine grid this many for each spot radius are enough.
    constexpr double seeds_per_radius = 4;

    std::vector<Triple> all;
    const int           level  = int(std::floor((scene.part.top() - top) / spacing + rounding));
    const double        stride = std::max(spacing, process.least_spot_radius() / seeds_per_radius);
    for (const Move &move : process.path.moves_between(
           std::max(2 * start - end, process.path.layers[scene.layer].start), end))
      for (int n = int(norm(move.to - move.from) / stride) + 1, k = 0; k <= n; ++k)
        {
          const Vec3 place = between(move.from, move.to, double(k) / n);
          const int  i = int(std::floor(place.x / spacing)), j = int(std::floor(place.y / spacing));
          for_each_index({i, j, level}, {i + 2, j + 2, level + 1}, [&](const Triple &index) {
            all.push_back(index);
          });
        }
    return all;
  }

  void
  MeltTracker::follow(const Scene                                               &scene,
                      const std::function<void(const std::vector<MeltEvent> &)> &report)
  {
    // The spans lie on a grid, which is made coarser by doubling while a pool freezes in the dark.
    const double shortest = pulses_per_span * process.laser.pulse_interval;
    double       length   = shortest;
    Views        ahead;
    for (double time = scene.start;;)
      {
        const double lit = detail.next_lit(time);
        if (molten.empty() && !scene.has_reached(lit))
          return;
        time = molten.empty() ? std::min(lit, scene.end) : time;

        double end = end_of_span(time, shortest);
        length     = lit > end ? 2 * length : shortest;
        end        = std::min(scene.end, std::max(end, std::min(lit, time + length / 2)));
        if (lit < end && (ahead.empty() || ahead.rbegin()->first.second <= time))
          ahead = look_ahead(scene, time);
        auto known = ahead.extract({time, end});
        report(follow_span(
          scene, *(known ? std::move(known.mapped()) : view_of(scene, time, end)), time, end));
        if ((time = end) == scene.end)
          return;
      }
  }

  /// The points of one span all need the same few windows, for which threads would wait. So each
  /// thread first follows a sample of the seeds through spans of its own.
  MeltTracker::Views
  MeltTracker::look_ahead(const Scene &scene, double start)
  {
    // The spans are to need about so many windows, which a time slab can keep.
    constexpr double      aimed_windows = 80, least_spans = 2, most_spans = 128;
    constexpr std::size_t stride = 13;

    const auto *const windows = dynamic_cast<const WindowScene *>(&scene);
    Views             views;
    if (windows == nullptr || thread_count() == 1)
      return views;
    std::vector<Views::iterator> spans;
    while (start < scene.end && double(spans.size()) < spans_ahead)
      {
        const double end =
          std::min(end_of_span(start, pulses_per_span * process.laser.pulse_interval), scene.end);
        spans.push_back(views.try_emplace({std::exchange(start, end), end}).first);
      }

    const std::int64_t before = windows->n_solutions();
    parallel_for(spans.size(), 1, [&](const std::size_t span) {
      const auto [from, to]          = spans[span]->first;
      const View               &view = *(spans[span]->second = view_of(scene, from, to));
      const CrossingSearch      search(process, from, to, liquidus);
      const std::vector<Triple> all = seeds(scene, from, to);
      for (std::size_t i = 0; i < all.size(); i += stride)
        if (const auto course = view.course(position(all[i]), surface_tolerance * spacing))
          search.at(position(all[i]), *course, false);
    });
    spans_ahead =
      std::clamp(double(spans.size()) * aimed_windows / double(windows->n_solutions() - before + 1),
                 least_spans,
                 std::min(2 * spans_ahead, most_spans));
    return views;
  }

  std::vector<MeltEvent>
  MeltTracker::follow_span(const Scene &scene,
                           const View  &view,
                           const double start,
                           const double end)
  {
    const CrossingSearch                                 search(process, start, end, liquidus);
    std::vector<MeltEvent>                               events;
    std::map<Triple, double>                             molten_at_end;
    std::pmr::monotonic_buffer_resource                  memory;
    std::pmr::unordered_set<Triple, boost::hash<Triple>> seen(4 * molten.size(), &memory);
    std::vector<Triple>                                  wave, next;
    const auto                                           reach = [&](const Triple &index) {
      if (position(index).z <= scene.part.top() + surface_tolerance * spacing &&
          detail.has_point(position(index)) && seen.insert(index).second)
        next.push_back(index);
    };

    for (const auto &point : molten)
      reach(point.first);
    for (const Triple &seed : seeds(scene, start, end))
      reach(seed);
    while (!next.empty())
      {
        wave = std::exchange(next, {});
        // Most points take a few readings only, so a thread takes several at a time.
        const std::vector<MeltHistory> histories =
          share_out(wave.size(), 16, [&](const std::size_t i) {
            const auto entry = molten.find(wave[i]);
            return history_of(view,
                              search,
                              position(wave[i]),
                              surface_tolerance * spacing,
                              entry == molten.end() ? std::nullopt : std::optional(entry->second));
          });
        for (std::size_t i = 0; i < wave.size(); ++i)
          {
            for (const MeltEvent &event : histories[i])
              if (event.solidified == infinity)
                molten_at_end.emplace(wave[i], event.melted);
              else if (event.cooling_rate > 0)
                events.push_back(event);
            for (int side = 0; side < 6 && !histories[i].empty(); ++side)
              {
                Triple neighbor = wave[i];
                neighbor[side / 2] += side % 2 == 0 ? -1 : 1;
                reach(neighbor);
              }
          }
      }

    molten = std::move(molten_at_end);
    sort_by(events, &MeltEvent::solidified);
    return events;
  }
} // namespace saiga
