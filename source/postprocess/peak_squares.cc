#include "peak_squares.h"

#include <map>

namespace saiga
{
  namespace
  {
    /// A point of a track in a square. The hotter track comes first, and then the nearer one.
    struct Candidate
    {
      std::pair<long, double> rank;
      Vec3                    point;
    };

    /// The peak under a beam grows with its power, and with the root of the time that it stays.
    /// Steps of 10 % keep rounding from telling equal tracks apart.
    long
    heat_class(const Move &move, const double radius)
    {
      const double stay = (move.end - move.start) *
                          std::min(1., radius / std::max(norm(move.to - move.from), 1e-3 * radius));
      return std::lround(10 * std::log(move.power * std::sqrt(stay)));
    }
  } // namespace

  std::vector<PeakSquare>
  peak_squares(const Process &process,
               const int      layer,
               const Part    &part,
               const double   size,
               const double   depth,
               const bool     follows_path)
  {
    const Box   &box = process.part->bounding_box();
    const Triple count{int(std::ceil(box.size().x / size)), int(std::ceil(box.size().y / size)), 1};
    const double z = part.top() - depth, radius = process.least_spot_radius();
    const auto   center_of = [&](const Triple &i) {
      return Vec3{box.lower.x + (i[0] + 0.5) * size, box.lower.y + (i[1] + 0.5) * size, z};
    };
    const auto square_of = [&](const Vec3 &x) {
      return Triple{std::clamp(int((x.x - box.lower.x) / size), 0, count[0] - 1),
                    std::clamp(int((x.y - box.lower.y) / size), 0, count[1] - 1),
                    0};
    };
    const auto is_inside = [&](const Vec3 &x) {
      return part.locate(x, 1e-3 * size).has_value();
    };

    std::map<Triple, std::vector<Candidate>> crossed;
    for (const Move &move : follows_path ? process.moves_of_layer(layer) : std::vector<Move>())
      {
        const Vec3 from{move.from.x, move.from.y, z}, to{move.to.x, move.to.y, z};
        const long heat = heat_class(move, radius);
        for (int n = int(2 * norm(to - from) / size) + 1, k = 0; k < n; ++k)
          {
            const Vec3   sample = between(from, to, (k + 0.5) / n);
            const Triple square = square_of(sample);
            // A stroke is cooler at its start than further on.
            const Vec3 center  = center_of(square),
                       nearest = nearest_on_segment(
                         center,
                         between(from, to, std::min(0.5, 8 * radius / norm(to - from))),
                         to),
                       point = square_of(nearest) == square ? nearest : sample;
            crossed[square].push_back({{-heat, norm(point - center)}, point});
          }
      }

    std::vector<PeakSquare> squares, on_rim;
    for_each_index({}, count, [&](const Triple &i) {
      std::optional<Vec3> on_track;
      if (const auto entry = crossed.find(i); entry != crossed.end())
        {
          std::vector<Candidate> &all = entry->second;
          std::stable_sort(all.begin(), all.end(), [](const Candidate &a, const Candidate &b) {
            return a.rank < b.rank;
          });
          const auto best = std::find_if(
            all.begin(), all.end(), [&](const Candidate &c) { return is_inside(c.point); });
          if (best != all.end())
            on_track = best->point;
        }
      if (const Vec3 center = center_of(i); is_inside(center))
        squares.push_back({center, on_track.value_or(center)});
      else if (on_track)
        on_rim.push_back({center, *on_track});
    });
    squares.insert(squares.end(), on_rim.begin(), on_rim.end());
    return squares;
  }
} // namespace saiga
