#include "glances.h"

namespace saiga
{
  namespace
  {
    Vec3
    place_at(const Move &move, const double time)
    {
      return between(
        move.from, move.to, std::clamp((time - move.start) / (move.end - move.start), 0., 1.));
    }
  } // namespace

  std::vector<ExpectedReading>
  glances_at_pools(const Process &process,
                   const int      layer,
                   const double   interval,
                   const double   readings)
  {
    // A long layer is sampled in runs of consecutive times, which share their windows.
    constexpr double most_times = 4000;
    constexpr int    run        = 16;

    const std::vector<Move> moves = process.moves_of_layer(layer);
    double                  lit   = 0;
    for (const Move &move : moves)
      lit += move.end - move.start;
    const auto stride = std::int64_t(lit / interval / most_times) + 1;
    // A pool is larger than these points, so they ask for a closer look than it does.
    const double rise =
                   (process.material.liquidus_temperature - process.material.platform_temperature) /
                   4,
                 width = 3 * process.least_spot_radius();

    std::vector<ExpectedReading> sample;
    for (const Move &move : moves)
      for (auto n = std::int64_t(std::ceil(move.start / interval)); double(n) * interval < move.end;
           ++n)
        for (int side = 0; side < 2 && n / run % stride == 0; ++side)
          {
            const double time = double(n) * interval, angle = 2 * double(n) + pi * side;
            sample.push_back({place_at(move, time) + width * Vec3{std::cos(angle), std::sin(angle)},
                              time,
                              rise,
                              readings / 2,
                              double(stride)});
          }
    return sample;
  }

  void
  add_glances_at_field(const Process                &process,
                       const int                     layer,
                       const double                  time,
                       std::vector<ExpectedReading> &sample)
  {
    // The sample finds about half of the windows, and the fluxes on the rim solve some again.
    constexpr double readings = 3e5, weight = 3;
    const double     rise =
      0.5 * (process.material.liquidus_temperature - process.material.platform_temperature);
    const Box &box = process.part->bounding_box();
    sample.push_back({box.center(), time, infinity, readings});

    // Heat of each age lies along the path, on a trail as wide as it has spread. A coarse level
    // rings several times as far, so windows are needed there too.
    const std::vector<Move> moves = process.moves_of_layer(layer);
    const double alpha = process.material.diffusivity(), radius = process.least_spot_radius();
    for (const Move &move : moves)
      for (double fired = std::min(move.end, time); fired > move.start;)
        {
          const double spread = std::sqrt(2 * alpha * (time - fired) + radius * radius / 4);
          if (spread > box.diameter() / 10)
            break;
          for_each_index({-3, -3, -3}, {4, 4, 1}, [&](const Triple &i) {
            sample.push_back(
              {place_at(move, fired) + 3 * spread * Vec3{1. * i[0], 1. * i[1], 1. * i[2]},
               time,
               rise,
               0,
               weight});
          });
          fired -=
            6 * spread * (move.end - move.start) / std::max(norm(move.to - move.from), spread);
        }
  }
} // namespace saiga
