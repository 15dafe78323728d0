#include <saiga/base/logging.h>
#include <saiga/base/parallel/share_out.h>
#include <saiga/postprocess/melt/melt_pools.h>
#include <saiga/postprocess/scenes/window_scene.h>
#include <saiga/scan/beam_profile.h>
#include <saiga/tracks/plate.h>
#include <saiga/tracks/steady_pool.h>

#include <thread>

#include "postprocess/melt/alloy_pools.h"

namespace saiga
{
  namespace
  {
    /// A pool's edge is found between the points, so these many give its size to about 1 %.
    constexpr std::size_t most_points = 300;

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

    Part
    block(const Vec3 &size)
    {
      const KnotVector                linear = KnotVector::bezier(1);
      const std::vector<ControlPoint> net{
        {{0, 0}}, {{size.x, 0}}, {{0, size.y}}, {{size.x, size.y}}};
      return Part({{NurbsVolume::extruded(linear, linear, net, size.z), "the plate"}});
    }

    PoolSize
    largest_of(const std::vector<MeltPool> &pools)
    {
      PoolSize largest{};
      for (const MeltPool &pool : pools)
        largest = std::max(largest, {pool.width, pool.depth, pool.length});
      return largest;
    }

    /// The pool of an alloy's @p plate at a @p time, under the one stroke of some @p trains.
    PoolSize
    alloy_pool(const Plate &plate, const PulseTrains &trains, const double time, const double far)
    {
      // One pool is cheap, so it gets smaller cells than a run's.
      constexpr double share_of_cells = 0.75;

      const Material           &material = plate.material;
      const std::vector<Stroke> strokes  = strokes_between(trains, 0, infinity);
      const Stack               stack({{-far,
                                        0,
                                        std::make_shared<const Outline>(std::vector<Loop>{
                                          {{-far, -far}, {far, -far}, {far, far}, {-far, far}}})}});
      const double              coarseness =
        share_of_cells * GridLevels::coarseness_for(plate.discretization.accuracy);
      const FreezingProblem problem{
        {strokes, material, stack, 0, 0, coarseness}, {{}, false}, strokes};

      AlloyPools finder(problem, nullptr);
      PoolSize   found = largest_of(finder.at({time}, {})[0]);
      finder.edge      = material.solidus_temperature();
      if (plate.has_length_at_solidus)
        found[2] = largest_of(finder.at({time}, {})[0])[2];
      return found;
    }
  } // namespace

  PoolSize
  Plate::pool(const Laser::Setting &setting, Laser laser) const
  {
    // The walls and the bottom are this many σ of the oldest heat away.
    constexpr double clearance_in_sigmas = 5;

    // Pulses are at most this share of the spot radius apart.
    constexpr double most_spacing = 0.5;

    // Level 0 has at most so many cells along the plate. It only carries the windows.
    constexpr double most_cells = 8;

    laser.pulse_interval =
      std::min(laser.pulse_interval, most_spacing * setting.spot_radius / setting.speed);
    const double time = settling_time(setting, material, steady_pool(setting, laser, material)),
                 way  = time * setting.speed;

    // The beam shines on past that time, since a step is solved to its end.
    ScanPath path{{{{{0, 2 * time, {}, {2 * way}, setting.power}}, "", setting.spot_radius}}, {}};
    const PulseTrains trains(path, laser);
    const Pulse any = trains.during(0, time).empty() ? Pulse{} : trains.during(0, time)[0].first;
    if (any.energy == 0)
      return {};
    const double clearance = clearance_in_sigmas * std::sqrt(2 * material.diffusivity() * time +
                                                             std::pow(finest_radius(any) / 2, 2)) +
                             norm(excess_reach(any, clearance_in_sigmas));
    if (material.transform)
      return alloy_pool(*this, trains, time, 4 * (way + clearance));

    // The plate is whole cells, and the track runs through the middle of one.
    double size = clearance;
    while (most_cells * size < 2 * (way + clearance))
      size *= 2;
    const auto whole = [&](const double length) {
      return size * std::ceil(length / size);
    };
    const Part part =
      block({whole(2 * (way + clearance)), 2 * whole(clearance + size / 2), whole(clearance)});

    Move &move  = path.beams[0].moves[0];
    move.from   = {clearance,
                   part.bounding_box().center().y +
                     std::min(Scales(discretization).tile * clearance, size) / 2,
                   part.top()};
    move.to     = move.from + Vec3{2 * way, 0};
    path.layers = {{0, part.top()}};

    const Hierarchy hierarchy(part,
                              path,
                              laser,
                              material,
                              discretization,
                              even_grid(part, discretization, size * (1 + 1e-6)));
    CoarseSolver    coarse_solver(hierarchy);
    coarse_solver.step_at(time);
    const WindowScene scene(time, time, true, hierarchy, hierarchy.built(0), [&](bool) {
      return std::make_unique<TimeSlab>(
        hierarchy,
        coarse_solver,
        0,
        std::int64_t(time / (Scales::slab_block * hierarchy.step(0))),
        std::make_shared<const WallDistance>(part, clearance / 8),
        false);
    });

    return largest_of(find_melt_pools(
      scene, material, time, {path.beams[0].spot_radius, most_points}, {}, &hierarchy.trains));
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
