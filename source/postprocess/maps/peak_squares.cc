#include "peak_squares.h"

#include <map>

namespace saiga
{
  namespace
  {
    /// A point of a track in a square. The hotter track comes first, and then the nearer one.
    struct TrackPoint
    {
      std::pair<long, double> rank;
      Vec3                    point;
    };

    /// The peak under a beam grows with its power, and with the root of the time that it stays.
    long
    heat_class(const Move &move, const double radius)
    {
      // Classes are steps of 10 %, which keeps rounding from telling equal tracks apart.
      constexpr double classes_per_e_fold = 10;

      const double stay = (move.end - move.start) *
                          std::min(1., radius / std::max(norm(move.to - move.from), 1e-3 * radius));
      return std::lround(classes_per_e_fold * std::log(move.power * std::sqrt(stay)));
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
    // In squares. A point this near to the part lies on its surface, but for rounding.
    constexpr double tolerance = 1e-3;
    // A track is sampled this often in the length of a square, so that it misses only those whose
    // corner it clips.
    constexpr double samples_per_square = 2;
    // A stroke is cooler at its start than further on. So it is read after this many spot radii, or
    // half of its length.
    constexpr double warming_radii = 8;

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
      return part.locate(x, tolerance * size).has_value();
    };

    std::map<Triple, TrackPoint> crossed;
    for (const Move &move : follows_path ? process.moves_of_layer(layer) : std::vector<Move>())
      {
        const Vec3 from{move.from.x, move.from.y, z}, to{move.to.x, move.to.y, z};
        const long heat = heat_class(move, radius);
        for (int n = int(samples_per_square * norm(to - from) / size) + 1, k = 0; k < n; ++k)
          {
            const Vec3   sample = between(from, to, (k + 0.5) / n);
            const Triple square = square_of(sample);
            const Vec3   center = center_of(square),
                       nearest  = nearest_on_segment(
                         center,
                         between(from, to, std::min(0.5, warming_radii * radius / norm(to - from))),
                         to),
                       point = square_of(nearest) == square ? nearest : sample;
            const TrackPoint own{{-heat, norm(point - center)}, point};
            if (const auto best = crossed.find(square);
                (best == crossed.end() || own.rank < best->second.rank) && is_inside(point))
              crossed[square] = own;
          }
      }

    std::vector<PeakSquare> squares, on_rim;
    for_each_index({}, count, [&](const Triple &i) {
      const Vec3 center = center_of(i);
      if (const auto best = crossed.find(i); best != crossed.end())
        (is_inside(center) ? squares : on_rim).push_back({center, best->second.point});
      else if (is_inside(center))
        squares.push_back({center, center});
    });
    squares.insert(squares.end(), on_rim.begin(), on_rim.end());
    return squares;
  }
} // namespace saiga
