#include <saiga/analytic/near_pulses.h>
#include <saiga/windows/loads/recent_sources.h>

#include <boost/range/algorithm_ext/push_back.hpp>

namespace saiga
{
  Sample
  RecentSources::sample(const Vec3 &point, const double time) const
  {
    return NearPulses(
             near({{point, point}, time, time}), material, point, platform.drained_variance())
      .sum(point, time, time + time_slack(time), true);
  }

  std::vector<Pulse>
  RecentSources::near(const SpaceTimeBox &box, PulseChoice choice, const ContinuousBeam *beam) const
  {
    if (beam != nullptr)
      choice.before = beam->cut;
    std::vector<Pulse> all =
      pulses.pulses_near(box.region, box.start, box.end, platform.drained_variance(), choice);
    if (beam != nullptr)
      boost::push_back(all, beam->pulses_near(box.region));
    add_images(all, box, choice.least_variance);
    return all;
  }

  void
  RecentSources::set_pulses(const PulseTrains &trains, const Box &region, TimeStep &step) const
  {
    const double start = step.start, end = step.end, first = start - time_slack(start),
                 last              = end > start ? end - time_slack(end) : end + time_slack(end);
    const std::vector<Pulse> fresh = trains.laser.is_continuous ?
                                       ContinuousBeam::released(trains, material, start, end) :
                                       near({region, start, end}, {first, last});
    step.pulses                    = near({region, start, end}, {-infinity, first});
    step.n_fresh                   = fresh.size();
    boost::push_back(step.pulses, fresh);
  }

  void
  RecentSources::add_images(std::vector<Pulse> &all, const SpaceTimeBox &box, double blur) const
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
          platform.for_each_image(std::min(std::max(gained(box.end) + depth * depth / 4, blur),
                                           platform.drained_variance()),
                                  std::max(top - box.region.upper.z, 0.) + centre,
                                  std::min(top - box.region.lower.z, platform.depth) + centre,
                                  [&](const double shift, const double sign) {
                                    if (centre == 0 && shift == 0)
                                      return;
                                    Pulse &image = all.emplace_back(pulse);
                                    image.position.z += centre + shift;
                                    image.energy *= sign * share;
                                    image.depth = depth;
                                  });
        };
        platform.for_each_slice(depth_of(pulse), gained(box.start), blur, add_slice);
      }
  }
} // namespace saiga
