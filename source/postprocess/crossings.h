#pragma once

#include <saiga/postprocess/temperature_field.h>

namespace saiga
{
  /// Finds the times in one step at which points pass a temperature.
  class CrossingSearch
  {
  public:
    CrossingSearch(const TemperatureField &field, double level);

    /// In order. The first is downward if the point @p was_above when the last step ended.
    std::vector<double>
    at(const Vec3 &point, const CellPoint &place, bool was_above) const;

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
    read(const TemperatureField::Course &course, double time) const;
    void
    search(const TemperatureField::Course &course,
           const Reading                  &a,
           const Reading                  &b,
           std::vector<double>            &times) const;
    double
    root(const TemperatureField::Course &course, Reading a, Reading b) const;

    const TemperatureField &field;
    double                  level;
    std::vector<Waypoint>   waypoints;
    std::vector<double>     firing_times;
  };
} // namespace saiga
