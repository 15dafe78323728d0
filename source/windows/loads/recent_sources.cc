#include <saiga/analytic/near_pulses.h>
#include <saiga/windows/loads/recent_sources.h>

namespace saiga
{
  RecentSources::RecentSources(PulseTree                           pulses,
                               const Material                     &material,
                               const Platform                      platform,
                               std::shared_ptr<const WallDistance> walls,
                               const double                        since,
                               const FluxRule                      flux_rule)
    : PointSourceFunction({}, material)
    , pulses(std::move(pulses))
    , platform(platform)
    , walls(std::move(walls))
    , since(since)
    , flux_rule(flux_rule)
  {}

  Sample
  RecentSources::sample(const Vec3 &point, const double time) const
  {
    return NearPulses(
             near({point, point}, time, time), material, point, platform.drained_variance())
      .sum(point, time, time + time_slack(time), true);
  }

  std::vector<Pulse>
  RecentSources::near(const Box                  &region,
                      const double                start,
                      const double                end,
                      const ContinuousBeam *const beam) const
  {
    if (beam == nullptr)
      return near(region, start, end, PulseTree::Choice());

    std::vector<Pulse> all = pulses.pulses_near(
      region, start, end, platform.drained_variance(), {-infinity, beam->takeover()});
    for (const Pulse &point : beam->pulses_near(region))
      all.push_back(point);
    add_images(all, region, start, end, 0);
    return all;
  }

  std::vector<Pulse>
  RecentSources::near(const Box               &region,
                      const double             start,
                      const double             end,
                      const PulseTree::Choice &choice) const
  {
    std::vector<Pulse> all =
      pulses.pulses_near(region, start, end, platform.drained_variance(), choice);
    add_images(all, region, start, end, choice.least_variance);
    return all;
  }

  std::vector<Pulse>
  RecentSources::during(const PulseTrains &trains,
                        const Box         &region,
                        const double       start,
                        const double       end,
                        std::size_t       &n_fresh) const
  {
    const double first             = start - time_slack(start),
                 last              = end > start ? end - time_slack(end) : end + time_slack(end);
    std::vector<Pulse>       all   = near(region, start, end, {-infinity, first});
    const std::vector<Pulse> fresh = trains.laser.is_continuous ?
                                       ContinuousBeam::released(trains, material, start, end) :
                                       near(region, start, end, {first, last});
    n_fresh                        = fresh.size();
    all.insert(all.end(), fresh.begin(), fresh.end());
    return all;
  }

  void
  RecentSources::add_images(std::vector<Pulse> &all,
                            const Box          &region,
                            const double        start,
                            const double        end,
                            const double        blur) const
  {
    for (std::size_t i = 0, n = all.size(); i < n; ++i)
      {
        const Pulse  pulse  = all[i];
        const double top    = pulse.position.z;
        const auto   gained = [&](const double time) {
          return 2 * material.diffusivity() * std::max(time - pulse.time, 0.);
        };
        const auto add_slice = [&](const double centre, const double share, const double depth) {
          if (centre == 0 && share != 1)
            {
              all[i].energy *= share;
              all[i].depth = depth;
            }
          platform.for_each_image(
            std::min(std::max(gained(end) + depth * depth / 4, blur), platform.drained_variance()),
            std::max(top - region.upper.z, 0.) + centre,
            std::min(top - region.lower.z, platform.depth) + centre,
            [&](const double shift, const double sign) {
              if (centre == 0 && shift == 0)
                return;
              Pulse &image = all.emplace_back(pulse);
              image.position.z += centre + shift;
              image.energy *= sign * share;
              image.depth = depth;
            });
        };
        platform.for_each_slice(depth_of(pulse), gained(start), blur, add_slice);
      }
  }
} // namespace saiga
