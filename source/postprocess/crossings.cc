#include "crossings.h"

#include <map>

namespace saiga
{
  CrossingSearch::CrossingSearch(const double              start,
                                 const double              end,
                                 const std::vector<Pulse> &fresh,
                                 const double              level)
    : start(start)
    , end(end)
    , level(level)
  {
    // A waypoint for each spot radius that a beam moves, and for each jump.
    std::map<int, Waypoint> last;
    for (const Pulse &pulse : fresh)
      {
        firing_times.push_back(pulse.time);
        const auto [before, is_first] =
          last.emplace(pulse.beam, Waypoint{pulse.time, pulse.position, 0});
        const double way  = norm(pulse.position - before->second.position),
                     wait = pulse.time - before->second.time;
        if (!is_first && way < 0.99 * pulse.spot_radius && wait < (end - start) / 8)
          continue;
        before->second = {
          pulse.time, pulse.position, is_first ? 0 : std::max(way, pulse.spot_radius) / wait};
        waypoints.push_back(before->second);
      }
  }

  CrossingSearch::Reading
  CrossingSearch::read(Course &course, const double time) const
  {
    const Course::Reading reading = course.at(time);
    return {time, reading.temperature() - level, reading.rate};
  }

  std::vector<double>
  CrossingSearch::at(const Vec3 &point, Course &course, const bool was_above) const
  {
    std::vector<double> times;
    Reading             last = read(course, start);
    if ((last.excess >= 0) != was_above)
      times.push_back(start);

    const auto go_to = [&](const double time) {
      const Reading next = read(course, time);
      search(course, last, next, times);
      last = next;
    };
    // Look again whenever the beam may have covered half of its distance from the point.
    for (const Waypoint &waypoint : waypoints)
      if (const double way = 2 * waypoint.speed * (waypoint.time - last.time);
          way > 0 && way * way >= dot(waypoint.position - point, waypoint.position - point))
        go_to(waypoint.time);
    if (end > last.time)
      go_to(end);
    return times;
  }

  void
  CrossingSearch::search(Course              &course,
                         const Reading       &a,
                         const Reading       &b,
                         std::vector<double> &times) const
  {
    if ((a.excess >= 0) != (b.excess >= 0))
      return times.push_back(root(course, a, b));

    // A peak or a dip may hide in between. It cannot pass the point where the tangents meet.
    const double length = b.time - a.time, toward = a.excess < 0 ? 1 : -1;
    if (toward * a.rate <= 0 || toward * b.rate >= 0)
      return;
    const double meeting = std::clamp(
      (b.excess - a.excess - b.rate * length) / (a.rate - b.rate), 0.25 * length, 0.75 * length);
    const double reach = std::max(toward * (a.excess + a.rate * meeting),
                                  toward * (b.excess - b.rate * (length - meeting)));
    if (reach < 1e-3 * level)
      return;
    const Reading middle = read(course, a.time + meeting);
    if (length > 1e-3 * (end - start))
      {
        search(course, a, middle, times);
        search(course, middle, b, times);
      }
  }

  /// Newton's method within a bracket. The temperature jumps when a pulse fires, so the bracket
  /// may also close on such a moment.
  double
  CrossingSearch::root(Course &course, Reading a, Reading b) const
  {
    for (int i = 0; i < 60; ++i)
      {
        const Reading &nearer    = std::abs(a.excess) < std::abs(b.excess) ? a : b;
        double         time      = nearer.time - nearer.excess / nearer.rate;
        const bool     is_inside = time > a.time && time < b.time;
        if (std::abs(nearer.excess) < 1e-4 * level)
          return nearer.time;
        if (!is_inside || i > 8)
          {
            const auto first = std::upper_bound(firing_times.begin(), firing_times.end(), a.time),
                       past  = std::upper_bound(first, firing_times.end(), b.time);
            time = first == past ? (a.time + b.time) / 2 : first[(past - first - 1) / 2];
            if (time == b.time)
              time -= 4 * time_slack(time);
            if (time <= a.time)
              break;
          }
        const Reading middle                              = read(course, time);
        ((middle.excess >= 0) == (a.excess >= 0) ? a : b) = middle;
      }
    return b.time;
  }
} // namespace saiga
