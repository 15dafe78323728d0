#include <saiga/base/error.h>
#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  int
  Process::n_layers() const
  {
    return int(std::partition_point(path.layers.begin(),
                                    path.layers.end(),
                                    [&](const Layer &layer) {
                                      return layer.start <= end_time + time_slack(end_time);
                                    }) -
               path.layers.begin());
  }

  double
  Process::end_of_layer(const int layer) const
  {
    return layer + 1 < n_layers() ? path.layers[layer + 1].start : end_time;
  }

  std::vector<Move>
  Process::moves_of_layer(const int layer) const
  {
    // A pulse that fires at the end time counts.
    return path.moves_between(path.layers[layer].start,
                              end_of_layer(layer) +
                                (layer + 1 == n_layers() ? 1e-3 * laser.pulse_interval : 0));
  }

  double
  Process::least_spot_radius() const
  {
    double least = infinity;
    for (const Beam &beam : path.beams)
      least = std::min(least, beam.spot_radius);
    return path.beams.empty() ? laser.spot_radius : least;
  }

  OutputTimes::OutputTimes(const double       interval,
                           const double       end_time,
                           const double       limit,
                           const std::string &place)
    : interval(interval)
  {
    if (interval > 0 && end_time / interval > limit)
      refuse(
        place,
        "this asks for output at {:.3g} times, and the limit is {:.3g}. Choose an interval of {:g} s or more.",
        end_time / interval,
        limit,
        round_up(end_time / limit));
  }

  std::vector<double>
  OutputTimes::take(const TemperatureField &field)
  {
    std::vector<double> times;
    for (; interval > 0 && field.has_reached(next * interval); ++next)
      times.push_back(next * interval);
    return times;
  }

  void
  OutputTimes::restore(const Json &saved)
  {
    interval = saved.at(0);
    next     = saved.at(1);
  }

  void
  require_sensible_spacing(const Process &process, const double spacing, const std::string &place)
  {
    const Box &box = process.part->bounding_box();
    if (const double least =
          std::max(process.least_spot_radius() / 50, 1e-9 * (norm(box.center()) + box.diameter()));
        spacing < least)
      refuse(
        place,
        "a spacing of {:g} m would put billions of points into the melt. The limit is {:g} m. Check the unit.",
        spacing,
        least);
  }

  double
  round_up(const double value)
  {
    const double power = std::pow(10., std::floor(std::log10(value)));
    for (const double factor : {1., 2., 5.})
      if (factor * power >= value * (1 - 1e-9))
        return factor * power;
    return 10 * power;
  }
} // namespace saiga
