#include <saiga/analytic/near_pulses.h>
#include <saiga/windows/young_heat.h>

namespace saiga
{
  YoungHeat::YoungHeat(PulseTree                           pulses,
                       const Material                     &material,
                       const Platform                      platform,
                       std::shared_ptr<const WallDistance> walls,
                       const double                        since,
                       const double                        squared_flux_reach)
    : PointSourceFunction({}, material)
    , pulses(std::move(pulses))
    , platform(platform)
    , walls(std::move(walls))
    , since(since)
    , squared_flux_reach(squared_flux_reach)
  {}

  Sample
  YoungHeat::sample(const Vec3 &point, const double time) const
  {
    return NearPulses(
             near({point, point}, time, time), material, point, platform.drained_variance())
      .sum(point, time, time + time_slack(time), true);
  }

  std::vector<Pulse>
  YoungHeat::near(const Box                  &region,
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
    add_images(all, region, end, 0);
    return all;
  }

  std::vector<Pulse>
  YoungHeat::near(const Box               &region,
                  const double             start,
                  const double             end,
                  const PulseTree::Choice &choice) const
  {
    std::vector<Pulse> all =
      pulses.pulses_near(region, start, end, platform.drained_variance(), choice);
    add_images(all, region, end, choice.least_variance);
    return all;
  }

  void
  YoungHeat::add_images(std::vector<Pulse> &all,
                        const Box          &region,
                        const double        end,
                        const double        least_variance) const
  {
    for (std::size_t i = 0, n = all.size(); i < n; ++i)
      {
        const Pulse  pulse    = all[i];
        const double top      = pulse.position.z,
                     variance = 2 * material.diffusivity() * std::max(end - pulse.time, 0.) +
                                std::pow(depth_of(pulse) / 2, 2);
        platform.for_each_image(
          std::min(std::max(variance, least_variance), platform.drained_variance()),
          std::max(top - region.upper.z, 0.),
          std::min(top - region.lower.z, platform.depth),
          [&](const double shift, const double sign) {
            if (shift == 0)
              return;
            Pulse &image = all.emplace_back(pulse);
            image.position.z += shift;
            image.energy *= sign;
          });
      }
  }
} // namespace saiga
