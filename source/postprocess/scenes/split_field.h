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
    return young.near({scene.part.bounding_box(), time, time}, {}, beam.get());
  }

  /// A course whose T̃ is that of a NearHeat.
  class SplitCourse : public Course
  {
  public:
    /// The @p heat must outlive us.
    SplitCourse(const NearHeat &heat, const Vec3 &point)
      : heat(heat)
      , point(point)
    {}

    Sample
    analytic(const double time) final
    {
      return heat.at(point, time, true);
    }

  protected:
    /// See NearHeat::ripple().
    virtual double
    ripple(double time) const = 0;

    /// For the @p young heat, and the @p value and the @p rate of T̂ - T_c.
    Reading
    reading(const Sample &young, const double value, const double rate, const double time) const
    {
      require_finite(young.value + value, time);
      if (!heat.material.transform)
        return {young.value, heat.material.platform_temperature + value, young.rate + rate};
      const auto [temperature, slope] = of_rise(young.value + value, time);
      return {young.value, temperature - young.value, slope * (young.rate + rate)};
    }

    /// What T̃ leaves of the temperature, if T̂ - T_c is @p smooth.
    Sample
    remainder(const Sample &smooth, const double time)
    {
      if (!heat.material.transform)
        return Sample{heat.material.platform_temperature, {}, 0} + smooth;
      const Sample young = analytic(time), rise = young + smooth;
      const auto [temperature, slope] = of_rise(rise.value, time);
      return {temperature - young.value,
              slope * rise.gradient - young.gradient,
              slope * rise.rate - young.rate};
    }

    const NearHeat &heat;
    const Vec3      point;

  private:
    /// Where the properties vary, T̃ + T̂ is the Kirchhoff @p rise. Returns the temperature, and its
    /// slope by the rise.
    std::pair<double, double>
    of_rise(const double rise, const double time) const
    {
      const KirchhoffTransform &transform   = *heat.material.transform;
      const double              unseen      = ripple(time);
      double                    temperature = transform.temperature(rise - unseen);
      if (unseen != 0)
        temperature = transform.temperature_of_enthalpy(transform.enthalpy(temperature) + unseen);
      return {temperature, transform.slope(temperature)};
    }
  };
} // namespace saiga
