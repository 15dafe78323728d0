#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  /// The field of a pulse of any depth at one time. For the offsets x, y and z from the centre, it
  /// is amplitude · exp(-sharpness · (x² + y²) - vertical_sharpness · z²).
  struct PulseField
  {
    Vec3   center;
    double sharpness, vertical_sharpness, amplitude;

    double
    at(const Vec3 &point) const
    {
      const Vec3 ray = point - center;
      return amplitude * std::exp(-sharpness * (ray.x * ray.x + ray.y * ray.y) -
                                  vertical_sharpness * ray.z * ray.z);
    }
  };

  /// The field of a @p pulse without a profile. Where it is sharper, it is smoothed to a σ² of @p
  /// least_across sideways and @p least_down downward, and keeps its energy.
  inline PulseField
  field_of(const Pulse    &pulse,
           const Material &material,
           const double    time,
           const double    least_across = 0,
           const double    least_down   = 0)
  {
    const double gained    = 2 * material.diffusivity() * std::max(time - pulse.time, 0.);
    const auto   sharpness = [&](const double radius, const double least) {
      return 0.5 / std::max(gained + radius * radius / 4, least);
    };
    const double across = sharpness(pulse.spot_radius, least_across),
                 down   = sharpness(depth_of(pulse), least_down);
    return {pulse.position,
            across,
            down,
            2 * pulse.energy / material.heat_capacity() * (across / pi) * std::sqrt(down / pi)};
  }
} // namespace saiga
