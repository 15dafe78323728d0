#include <saiga/base/logging.h>
#include <saiga/base/parallel/share_out.h>
#include <saiga/base/tolerances.h>
#include <saiga/fusion/layer_mapper.h>
#include <saiga/scan/beam_profile.h>
#include <saiga/tracks/plate.h>
#include <saiga/tracks/steady_pool.h>

#include <atomic>
#include <thread>

#include "postprocess/melt/alloy_pools.h"

namespace saiga
{
  namespace
  {
    /// How long a track must be lit until its pool is steady. It has about the size @p guess.
    double
    settling_time(const Laser::Setting &setting, const Material &material, const PoolSize &guess)
    {
      // The beam must leave its start behind by this many lengths of the pool. Latent heat may
      // nearly double the length that was guessed.
      constexpr double lengths = 2.5;

      // A slow beam must also outrun the heat, which takes so many α/v². One that barely moves is
      // steady to 0.3 % once heat has spread over so many widths.
      constexpr double outrun = 24, widths = 100;

      const double alpha = material.diffusivity(), speed = setting.speed;
      return std::min(lengths * (guess[2] + setting.spot_radius) / speed +
                        outrun * alpha / (speed * speed),
                      std::pow(widths * (guess[0] + setting.spot_radius), 2) / alpha);
    }
  } // namespace

  PoolSize
  Plate::pool(const Laser::Setting &setting, const Laser &laser) const
  {
    // Heat reaches this many σ. The walls and the bottom are four times as far away.
    constexpr double clearance_in_sigmas = 5;
    // One pool is cheap, so it gets smaller cells than a run's.
    constexpr double share_of_cells = 0.75;

    const double time = settling_time(setting, material, steady_pool(setting, laser, material)),
                 way  = time * setting.speed;
    // The beam shines on past that time, since a step is solved to its end.
    const ScanPath path{{{{{0, 2 * time, {}, {2 * way}, setting.power}}, "", setting.spot_radius}},
                        {}};
    const PulseTrains         trains(path, laser);
    const std::vector<Stroke> strokes = strokes_between(trains, 0, infinity);
    if (strokes.empty())
      return {};
    const Pulse &source = strokes[0].source;
    if (!material.transform && source.profile == nullptr)
      return steady_pool(setting, laser, material, 0);

    const double sigma               = std::sqrt(2 * material.diffusivity() * time +
                                   std::pow(finest_radius(source) / 2, 2)),
                 far                 = 4 * (way + clearance_in_sigmas * sigma +
                            norm(excess_reach(source, clearance_in_sigmas)));
    const Stack           stack      = bare_plate(far);
    const double          coarseness = share_of_cells * Tolerances(accuracy).fusion_factor;
    const FreezingProblem problem{
      {strokes, material, stack, 0, 0, coarseness}, {{}, false}, strokes};
    AlloyPools finder{problem, nullptr};
    const auto largest_pool = [&] {
      PoolSize largest{};
      for (const MeltPool &pool : std::vector(finder.at({time}, {})[0]))
        largest = std::max(largest, {pool.width, pool.depth, pool.length});
      return largest;
    };
    PoolSize found = largest_pool();
    finder.edge    = material.solidus_temperature();
    if (has_length_at_solidus)
      found[2] = largest_pool()[2];
    return found;
  }

  std::vector<PoolSize>
  Plate::pools(const std::vector<Track> &tracks, const Laser &laser) const
  {
    const auto            caller = std::this_thread::get_id();
    std::atomic<int>      done   = 0;
    std::vector<PoolSize> all;
    for (const std::vector<PoolSize> &one : share_out(tracks.size(), 1, [&](const std::size_t i) {
           Plate own            = *this;
           own.material         = tracks[i].preheated(material);
           const PoolSize found = own.pool(tracks[i].setting, laser);
           if (const int count = ++done; std::this_thread::get_id() == caller)
             logging::status(
               fmt::format("Simulated about {} of {} tracks.",
                           std::min<std::size_t>(count * ranks::count(), tracks.size()),
                           tracks.size()));
           return std::vector<PoolSize>{found};
         }))
      all.push_back(one[0]);
    return all;
  }
} // namespace saiga
