#include <saiga/analytic/gaussians.h>
#include <saiga/postprocess/process.h>
#include <saiga/scan/moves.h>

namespace saiga
{
  int
  Process::layer_at(const double time) const
  {
    const auto has_appeared = [&](const Layer &layer) {
      return layer.start <= time + time_slack(time);
    };
    return int(std::partition_point(path.layers.begin(), path.layers.end(), has_appeared) -
               path.layers.begin()) -
           1;
  }

  int
  Process::n_layers() const
  {
    return layer_at(end_time) + 1;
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
  Process::next_lit(const double time) const
  {
    double first = infinity;
    for (const Beam &beam : path.beams)
      if (const auto moves = moves_during(beam, time, infinity); !moves.empty())
        first = std::min(first, std::max(time, moves.front().start));
    return first;
  }

  double
  Process::least_spot_radius() const
  {
    double least = infinity;
    for (const Beam &beam : path.beams)
      least = std::min(least, beam.spot_radius);
    return path.beams.empty() ? laser.spot_radius : least;
  }
} // namespace saiga
