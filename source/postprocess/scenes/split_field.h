#pragma once

#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/postprocess/scene.h>
#include <saiga/windows/loads/near_heat.h>
#include <saiga/windows/problem.h>

#include "base/require_finite.h"

/// How a scene puts the temperature together from T̃ and T̂, whatever mesh T̂ is on.
namespace saiga
{
  /// Null if a @p request is to show pulses, or the @p young heat has none.
  inline std::unique_ptr<ContinuousBeam>
  beam_of(const Problem                 &problem,
          const RecentSources           &young,
          const int                      layer,
          const ViewRequest             &request,
          const ContinuousBeam::Youngest youngest = ContinuousBeam::Youngest::streaks)
  {
    const bool is_asked = request.continuous != nullptr;
    if (young.since == infinity || !(is_asked || problem.trains.laser.is_continuous))
      return nullptr;
    return std::make_unique<ContinuousBeam>(
      problem.trains,
      problem.material,
      young.platform,
      ContinuousBeam::Takeover::before(request.start, problem.trains, layer, young.since, is_asked),
      request.start,
      request.end,
      problem.scales.merge_length,
      youngest);
  }

  /// See Scene::pulses().
  inline std::vector<Pulse>
  pulses_at(const Problem       &problem,
            const RecentSources &young,
            const Scene         &scene,
            const double         time)
  {
    const auto beam = beam_of(
      problem, young, scene.layer, {time, time, infinity}, ContinuousBeam::Youngest::pulses);
    return young.near(scene.part.bounding_box(), time, time, beam.get());
  }

  /// Where the properties vary, T̃ + T̂ is the Kirchhoff @p rise. See NearHeat::ripple().
  inline double
  temperature_of(const KirchhoffTransform &transform, const double rise, const double ripple)
  {
    const double smooth = transform.temperature(rise - ripple);
    return ripple == 0 ? smooth :
                         transform.temperature_of_enthalpy(transform.enthalpy(smooth) + ripple);
  }

  /// For the @p young heat, and the @p value and the @p rate of T̂ - T_c. Only an alloy needs
  /// `ripple()`.
  template <typename Ripple>
  Course::Reading
  reading_of(const Material &material,
             const Sample   &young,
             const double    value,
             const double    rate,
             const double    time,
             const Ripple   &ripple)
  {
    require_finite(young.value + value, time);
    if (!material.transform)
      return {young.value, material.platform_temperature + value, young.rate + rate};
    const double temperature = temperature_of(*material.transform, young.value + value, ripple());
    return {young.value,
            temperature - young.value,
            material.transform->slope(temperature) * (young.rate + rate)};
  }

  /// What T̃ leaves of the temperature, if T̂ - T_c is @p smooth. Only an alloy needs `analytic()`
  /// and `ripple()`.
  template <typename Analytic, typename Ripple>
  Sample
  correction_of(const Material &material,
                const Sample   &smooth,
                const Analytic &analytic,
                const Ripple   &ripple)
  {
    if (!material.transform)
      return Sample{material.platform_temperature, {}, 0} + smooth;
    const Sample young = analytic(), rise = young + smooth;
    const double temperature = temperature_of(*material.transform, rise.value, ripple()),
                 slope       = material.transform->slope(temperature);
    return {temperature - young.value,
            slope * rise.gradient - young.gradient,
            slope * rise.rate - young.rate};
  }
} // namespace saiga
