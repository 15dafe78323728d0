#pragma once

#include <saiga/analytic/material.h>
#include <saiga/base/box.h>
#include <saiga/scan/pulse_stream.h>

namespace saiga
{
  /// The field amplitude · exp(-sharpness · |x - center|²).
  struct Gaussian
  {
    Vec3   center;
    double sharpness, amplitude;

    double
    sigma() const
    {
      return std::sqrt(0.5 / sharpness);
    }
  };

  using Gaussians = std::vector<Gaussian>;

  /// A Gaussian is out of reach where it is below exp(-16) = 1.1e-7 of its own peak.
  constexpr double reach_exponent = 16;

  /// r²/(8α): how long a point source takes to spread to the size of the spot.
  inline double
  head_start(const Pulse &pulse, const Material &material)
  {
    return pulse.spot_radius * pulse.spot_radius / (8 * material.diffusivity());
  }

  /// The field of a pulse in a half-space, at a time that is not before it fired.
  Gaussian
  gaussian_of(const Pulse &pulse, const Material &material, double time);

  /// The fields of those @p pulses that have fired by @p time, times @p weight.
  void
  append_fields(const std::vector<Pulse> &pulses,
                const Material           &material,
                double                    time,
                double                    weight,
                Gaussians                &fields);

  /// A quadrature in time: the fields sum to the integral of the pulses' field from @p start to
  /// @p end.
  Gaussians
  time_integral(const std::vector<Pulse> &pulses,
                const Material           &material,
                double                    start,
                double                    end);

  /// Replaces @p near by those of @p all that reach into @p box.
  void
  select_in_reach(const Gaussians &all, const Box &box, Gaussians &near);

  /// Times that differ by no more than this are the same instant.
  inline double
  time_slack(const double time)
  {
    return 1e-13 + 1e-12 * time;
  }
} // namespace saiga
