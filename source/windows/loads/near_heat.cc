#include <saiga/analytic/pulse_field.h>
#include <saiga/windows/loads/near_heat.h>

#include <algorithm>

namespace saiga
{
  NearHeat::NearHeat(const RecentSources        &young,
                     const SpaceTimeBox         &box,
                     const ContinuousBeam *const beam,
                     const double                longest_ramp)
    : material(young.material)
    , beam(beam)
    , pulses(young.near(box, {}, beam),
             material,
             box.region.center(),
             young.platform.drained_variance())
  {
    if (beam != nullptr || !material.transform)
      return;
    const double half = longest_ramp / 2;
    fresh = young.near({box.region, box.start - half, box.end + half}, {box.start - half});
    std::sort(
      fresh.begin(), fresh.end(), [](const Pulse &a, const Pulse &b) { return a.time < b.time; });
  }

  double
  NearHeat::ripple(const Vec3 &point, const double time, const double ramp) const
  {
    double sum = 0;
    for (auto pulse =
           std::partition_point(fresh.begin(),
                                fresh.end(),
                                [&](const Pulse &one) { return one.time < time - ramp / 2; });
         pulse != fresh.end() && pulse->time < time + ramp / 2;
         ++pulse)
      sum += (double(pulse->time <= time + time_slack(time)) - (time - pulse->time) / ramp - 0.5) *
             field_of(*pulse, material, time).at(point);
    return sum;
  }
} // namespace saiga
