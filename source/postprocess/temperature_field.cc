#include <saiga/postprocess/temperature_field.h>

#include <atomic>

namespace saiga
{
  namespace
  {
    std::atomic<std::size_t> n_fields_made = 0;
  }

  TemperatureField::TemperatureField(const Solution &solution,
                                     const Material &material,
                                     const int       layer)
    : solution(solution)
    , material(material)
    , layer_number(layer)
    , pulses(solution.interval.pulses, material)
    , serial(++n_fields_made)
  {}

  bool
  TemperatureField::has_reached(const double time) const
  {
    return time < end() + (is_last() ? 1 : -1) * time_slack(end());
  }

  std::optional<CellPoint>
  TemperatureField::locate(const Vec3 &point, const double tolerance) const
  {
    const auto location = part().locate(point, tolerance);
    return location ? std::optional(space().locate(*location)) : std::nullopt;
  }

  /// Points come in clusters, so each thread keeps the cells that it saw last.
  const Solution::Cell &
  TemperatureField::coefficients(const int cell) const
  {
    struct Entry
    {
      std::size_t    field = 0;
      int            cell  = -1;
      Solution::Cell coefficients{};
    };

    thread_local std::vector<Entry> cache(251);
    Entry                          &entry = cache[cell % cache.size()];
    if (entry.field != serial || entry.cell != cell)
      {
        entry.field = serial;
        entry.cell  = cell;
        solution.gather(cell, entry.coefficients);
      }
    return entry.coefficients;
  }

  NodeValues
  TemperatureField::correction_on(const int cell, const double time) const
  {
    const Solution::Cell &nodes   = coefficients(cell);
    const Vec3            weights = solution.value_weights(time);
    NodeValues            values{};
    for (int n = 0; n < space().basis().nodes_per_cell(); ++n)
      values[n] = material.platform_temperature + dot(weights, nodes[n]);
    return values;
  }

  Sample
  TemperatureField::correction(const CellPoint &point, const double time) const
  {
    const auto [value, gradient] =
      space().element(point.cell).field(correction_on(point.cell, time), point.unit);
    return {value, gradient, dot(solution.rate_weights(time), course({}, point).parabola)};
  }

  TemperatureField::Course
  TemperatureField::course(const Vec3 &point, const CellPoint &place) const
  {
    Course course;
    course.field = this;
    course.point = point;
    NodeValues shapes;
    space().element(place.cell).values(place.unit, shapes);
    const Solution::Cell &nodes = coefficients(place.cell);
    for (int n = 0, count = space().basis().nodes_per_cell(); n < count; ++n)
      course.parabola += shapes[n] * nodes[n];
    course.parabola.x += material.platform_temperature;
    return course;
  }

  Sample
  TemperatureField::Course::at(const double time) const
  {
    return field->analytic(point, time) + Sample{dot(field->solution.value_weights(time), parabola),
                                                 {},
                                                 dot(field->solution.rate_weights(time), parabola)};
  }
} // namespace saiga
