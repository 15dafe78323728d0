#pragma once

#include <saiga/scan/path.h>

#include <boost/range/iterator_range_core.hpp>

/// What many modules ask of a path.
namespace saiga
{
  /// In m/s.
  inline double
  speed_of(const Move &move)
  {
    return norm(move.to - move.from) / (move.end - move.start);
  }

  /// Whether the @p next move follows a @p move with neither a pause nor a jump.
  inline bool
  are_joined(const Move &move, const Move &next)
  {
    return next.start == move.end && norm(next.from - move.to) == 0;
  }

  /// A beam's own spot radius, or the laser's if it has none.
  inline double
  spot_radius_of(const Beam &beam, const Laser &laser)
  {
    return beam.spot_radius > 0 ? beam.spot_radius : laser.spot_radius;
  }

  /// What a @p move of a @p beam is made with.
  inline Laser::Setting
  setting_of(const Move &move, const Beam &beam, const Laser &laser)
  {
    return {move.power, speed_of(move), spot_radius_of(beam, laser)};
  }

  /// When the next layer covers a @p layer, or infinity.
  inline double
  next_layer_start(const ScanPath &path, const int layer)
  {
    return layer + 1 < int(path.layers.size()) ? path.layers[layer + 1].start : infinity;
  }

  /// The moves of a @p beam that end after @p start and begin before @p end, uncut.
  boost::iterator_range<std::vector<Move>::const_iterator>
  moves_during(const Beam &beam, double start, double end);

  /// How long a @p beam is lit between two times, in s.
  double
  lit_time(const Beam &beam, double start, double end);

  /// Its sum over all beams.
  double
  lit_time(const ScanPath &path, double start, double end);

  /// So many moments, one in each equal share of that sum, in the order of time.
  std::vector<Moment>
  lit_moments(const ScanPath &path, double start, double end, int count);
} // namespace saiga
