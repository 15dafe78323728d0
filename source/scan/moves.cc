#include <saiga/scan/moves.h>

namespace saiga
{
  boost::iterator_range<std::vector<Move>::const_iterator>
  moves_during(const Beam &beam, const double start, const double end)
  {
    const auto first = std::partition_point(
      beam.moves.begin(), beam.moves.end(), [&](const Move &m) { return m.end <= start; });
    return {first, std::partition_point(first, beam.moves.end(), [&](const Move &m) {
              return m.start < end;
            })};
  }

  double
  lit_time(const Beam &beam, const double start, const double end)
  {
    double sum = 0;
    for (const Move &move : moves_during(beam, start, end))
      sum += std::min(move.end, end) - std::max(move.start, start);
    return sum;
  }

  double
  lit_time(const ScanPath &path, const double start, const double end)
  {
    double sum = 0;
    for (const Beam &beam : path.beams)
      sum += lit_time(beam, start, end);
    return sum;
  }

  std::vector<Moment>
  lit_moments(const ScanPath &path, const double start, const double end, const int count)
  {
    // Even steps could meet each track at the same place. Those of the golden ratio never do.
    const auto place_of = [&, sum = lit_time(path, start, end)](const std::size_t k) {
      return sum * (double(k) + std::fmod(0.5 + 0.618034 * double(k), 1.)) / count;
    };
    std::vector<Moment> moments;
    double              passed = 0;
    for (const Beam &beam : path.beams)
      for (const Move &move : moves_during(beam, start, end))
        {
          const double first    = std::max(move.start, start),
                       duration = std::min(move.end, end) - first;
          while (int(moments.size()) < count && place_of(moments.size()) < passed + duration)
            {
              const double time = first + place_of(moments.size()) - passed;
              moments.push_back({time, move.at(time)});
            }
          passed += duration;
        }
    std::sort(moments.begin(), moments.end(), [](const Moment &a, const Moment &b) {
      return a.time < b.time;
    });
    return moments;
  }
} // namespace saiga
