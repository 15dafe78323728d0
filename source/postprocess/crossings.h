#pragma once

#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// Finds the times in a span at which points pass a temperature.
  class CrossingSearch
  {
  public:
    /// The @p fresh pulses are those that fire in the span, in the order of time.
    CrossingSearch(double start, double end, const std::vector<Pulse> &fresh, double level);

    /// In order. The first is downward if the point @p was_above when the last span ended.
    std::vector<double>
    at(const Vec3 &point, Course &course, bool was_above) const;

  private:
    struct Reading
    {
      double time, excess, rate;
    };

    /// A new pulse, and the speed at which its surroundings can change.
    struct Waypoint
    {
      double time;
      Vec3   position;
      double speed;
    };

    Reading
    read(Course &course, double time) const;
    void
    search(Course &course, const Reading &a, const Reading &b, std::vector<double> &times) const;
    double
    root(Course &course, Reading a, Reading b) const;

    double                start, end, level;
    std::vector<Waypoint> waypoints;
    std::vector<double>   firing_times;
  };
} // namespace saiga
