#include <saiga/postprocess/temperature_field.h>

#include <boost/range/algorithm_ext/erase.hpp>

namespace saiga
{
  TemperatureField::TemperatureField(const Scene &scene, const double start, const double end)
    : shown(scene)
    , times(scene.solution() != nullptr ? scene.solution()->step :
                                          TimeStep{start, end, end - start})
  {}

  const View &
  TemperatureField::view() const
  {
    constexpr double rise = 100;
    std::call_once(has_view, [&] { whole = shown.view({start(), end(), rise}); });
    return *whole;
  }

  const TimeStep &
  TemperatureField::step() const
  {
    std::call_once(has_pulses, [&] { shown.set_pulses(times); });
    return times;
  }

  bool
  TemperatureField::has_reached(const double time) const
  {
    return time < end() + (is_last() ? 1 : -1) * time_slack(end());
  }

  Sample
  TemperatureField::analytic(const Vec3 &point, const double time) const
  {
    return view().course_in(point, {})->analytic(time);
  }

  std::vector<Pulse>
  TemperatureField::pulses_at(const double time) const
  {
    return shown.pulses(time);
  }

  Gaussians
  TemperatureField::analytic_fields(const double time) const
  {
    std::vector<Pulse> fired = pulses_at(time);
    boost::remove_erase_if(
      fired, [&](const Pulse &pulse) { return pulse.time > time + time_slack(time); });
    return round_fields(fired, material(), time);
  }

  std::optional<CellPoint>
  TemperatureField::locate(const Vec3 &point, const double tolerance) const
  {
    const auto location = part().locate(point, tolerance);
    return location ? std::optional(space().locate(*location)) : std::nullopt;
  }

  NodeValues
  TemperatureField::correction_on(const int cell, const double time) const
  {
    const int  count = space().basis().nodes_per_cell();
    NodeValues values{};
    if (shown.solution() == nullptr)
      {
        for (int corner = 0; corner < count; ++corner)
          values[corner] = correction({cell, unit_corner(corner)}, time).value;
        return values;
      }
    Solution::Cell nodes;
    shown.solution()->gather(cell, nodes);
    for (int n = 0; n < count; ++n)
      values[n] = material().platform_temperature + nodes[n].at(times.share_at(time));
    return values;
  }

  Sample
  TemperatureField::correction(const CellPoint &point, const double time) const
  {
    return view()
      .course_in(space().element(point.cell).map(point.unit).position, point)
      ->correction(time);
  }

  std::optional<double>
  TemperatureField::temperature(const Vec3 &point, const double time, const double tolerance) const
  {
    return view().temperature(point, time, tolerance);
  }

  TemperatureField::Course
  TemperatureField::course(const Vec3 &point, const CellPoint &place) const
  {
    Course made;
    made.course = view().course_in(point, place);
    return made;
  }

  TemperatureField::Course::Reading
  TemperatureField::Course::at(const double time) const
  {
    const saiga::Course::Reading reading = course->at(time);
    return {reading.temperature(), reading.rate};
  }
} // namespace saiga
