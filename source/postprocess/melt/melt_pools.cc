#include <saiga/postprocess/melt/melt_pools.h>

#include "pool_trace.h"
#include "postprocess/rise_shares.h"

namespace saiga
{
  namespace
  {
    /// The pulses on the top that have fired, youngest first.
    std::vector<Pulse>
    fired_pulses(const Scene &scene, const double time)
    {
      // As a share of the part's height. No other slice of a pulse is this near to the top.
      constexpr double near = 0.01;

      const double       top = scene.part.top();
      std::vector<Pulse> pulses;
      for (const Pulse &pulse : scene.pulses(time))
        if (pulse.time <= time + time_slack(time) &&
            std::abs(pulse.position.z - top) <= near * (top - scene.part.bottom()))
          pulses.push_back(pulse);
      std::reverse(pulses.begin(), pulses.end());
      return pulses;
    }

    /// The places of those @p pulses at which a rough look does not rule out melt.
    std::vector<WarmPlace>
    warm_places(const Scene              &scene,
                const double              time,
                const std::vector<Pulse> &pulses,
                const PulseTrains *const  continuous)
    {
      const Material &material = scene.material;
      const double    warm     = material.platform_temperature +
                          least_share_of_rough_reading *
                            (material.liquidus_temperature - material.platform_temperature);
      Box box;
      for (const Pulse &pulse : pulses)
        box.add(pulse.position);
      const auto view = scene.view({time, time, infinity, box, continuous});

      std::vector<WarmPlace> places;
      Vec3                   last{infinity, 0, 0};
      double                 before = 0;
      for (const Pulse &pulse : pulses)
        if (const double sigma = gaussian_of(pulse, material, time).sigma(),
            way                = norm(pulse.position - last);
            way >= sigma)
          {
            last                     = pulse.position;
            const double temperature = view->temperature(last, time, pulse.spot_radius).value_or(0);
            const bool   is_next     = way < WarmPlace::most_sigmas * sigma && before > warm;
            if (is_next && temperature > before)
              places.back().is_summit = false;
            if (temperature > warm)
              places.push_back({last, sigma, !is_next || temperature > before});
            before = temperature;
          }
      return places;
    }
  } // namespace

  std::vector<MeltPool>
  find_melt_pools(const Scene             &scene,
                  const double             time,
                  const PoolGrid          &grid,
                  const std::vector<Vec3> &seeds,
                  const PulseTrains *const continuous)
  {
    const std::vector<Pulse> pulses = fired_pulses(scene, time);
    std::vector<WarmPlace>   places = warm_places(scene, time, pulses, continuous);
    for (const Vec3 &seed : seeds)
      places.push_back({seed, grid.spacing});
    for (WarmPlace &place : places)
      place.position.z = scene.part.top();

    // The scene is looked at closely only where the temperature is near the liquidus.
    const double liquidus = scene.material.liquidus_temperature;
    const auto   close    = scene.view(
      {time, time, liquidus - scene.material.platform_temperature, {}, continuous, liquidus});
    const MeltView view{
      [&](const Vec3 &point) { return close->temperature(point, time, MeltView::tolerance); },
      liquidus};
    std::vector<MeltPool> pools;
    for (const TracedPool &traced : trace_pools(view, places, grid, pulses))
      pools.push_back(traced.pool);
    return pools;
  }
} // namespace saiga
