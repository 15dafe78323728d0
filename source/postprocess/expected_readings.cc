#include "expected_readings.h"

#include "rise_shares.h"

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
  readings_of_pools(const Process &process,
                    const int      layer,
                    const double   interval,
                    const double   readings)
  {
    // A long layer is sampled at about this many times, which bounds the forecast's own cost. They
    // come in runs of consecutive times, since those share their windows as in the real run.
    constexpr double most_times = 4000;
    constexpr int    run        = 16;
    // Two points stand for a pool, this many spot radii from the beam. They turn by this angle from
    // one time to the next, and so come to lie on all sides.
    constexpr double pool_radii = 3, turn = 2;
    // A pool is larger than these points, so they ask for a closer look than it does: at this share
    // of the liquidus's rise.
    constexpr double share_of_liquidus = 0.25;

    const std::vector<Move> moves = process.moves_of_layer(layer);
    double                  lit   = 0;
    for (const Move &move : moves)
      lit += move.end - move.start;
    const auto   stride = std::int64_t(lit / interval / most_times) + 1;
    const double rise   = share_of_liquidus * (process.material.liquidus_temperature -
                                             process.material.platform_temperature),
                 width  = pool_radii * process.least_spot_radius();

    std::vector<ExpectedReading> sample;
    for (const Move &move : moves)
      for (auto n = std::int64_t(std::ceil(move.start / interval)); double(n) * interval < move.end;
           ++n)
        for (int side = 0; side < 2 && n / run % stride == 0; ++side)
          {
            const double time = double(n) * interval, angle = turn * double(n) + pi * side;
            sample.push_back({place_at(move, time) + width * Vec3{std::cos(angle), std::sin(angle)},
                              time,
                              rise,
                              readings / 2,
                              double(stride)});
          }
    return sample;
  }

  void
  add_readings_of_field(const Process                &process,
                        const int                     layer,
                        const double                  time,
                        std::vector<ExpectedReading> &sample)
  {
    // A picture reads about this many temperatures. Each window that the sample finds counts
    // several times: it finds about half of them, and the fluxes on the rim solve some again.
    constexpr double readings = 3e5, weight = 3;
    // Heat of each age lies along the path, on a trail as wide as it has spread. A coarse level
    // rings several times as far, so windows are needed there too. A lattice around the trail has
    // so many points to each side, so many σ apart, and one follows another after so many σ.
    constexpr int    n_side        = 3;
    constexpr double point_spacing = 3, lattice_spacing = 6;
    // Heat whose σ is a tenth of the part's diameter is taken to need no window.
    constexpr double sigmas_in_part = 10;

    const double rise = picture_share_of_liquidus * (process.material.liquidus_temperature -
                                                     process.material.platform_temperature);
    const Box   &box  = process.part->bounding_box();
    sample.push_back({box.center(), time, infinity, readings});

    const std::vector<Move> moves = process.moves_of_layer(layer);
    const double alpha = process.material.diffusivity(), radius = process.least_spot_radius();
    for (const Move &move : moves)
      for (double fired = std::min(move.end, time); fired > move.start;)
        {
          const double spread = std::sqrt(2 * alpha * (time - fired) + radius * radius / 4);
          if (spread > box.diameter() / sigmas_in_part)
            break;
          for_each_index(
            {-n_side, -n_side, -n_side}, {n_side + 1, n_side + 1, 1}, [&](const Triple &i) {
              sample.push_back({place_at(move, fired) +
                                  point_spacing * spread * Vec3{1. * i[0], 1. * i[1], 1. * i[2]},
                                time,
                                rise,
                                0,
                                weight});
            });
          fired -= lattice_spacing * spread * (move.end - move.start) /
                   std::max(norm(move.to - move.from), spread);
        }
  }
} // namespace saiga
