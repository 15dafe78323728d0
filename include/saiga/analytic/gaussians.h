/// @file
/// The temperature field of a single pulse, and sums of such fields.

#pragma once

#include <saiga/analytic/material.h>
#include <saiga/base/box.h>
#include <saiga/scan/pulse_stream.h>

namespace saiga
{
  /// The field amplitude · exp(-sharpness · |x - center|²). At any one time, the rise in
  /// temperature that a Pulse causes has this form.
  struct Gaussian
  {
    /// The position of the peak, in metres.
    Vec3 center;

    double sharpness, ///< 1 / (2σ²) for the standard deviation σ, in 1/m².
      amplitude;      ///< The value at the centre: in K, if the field is a temperature.

    /// The standard deviation σ, in metres.
    double
    sigma() const
    {
      return std::sqrt(0.5 / sharpness);
    }
  };

  /// A field that is the sum of several Gaussians.
  using Gaussians = std::vector<Gaussian>;

  /// A Gaussian is neglected, or out of reach, where its exponent is below minus this number. It
  /// has then fallen to exp(-16) = 1.1e-7 of its own peak.
  constexpr double reach_exponent = 16;

  /// The time r²/(8α), in s, that heat from a point takes to spread to the spot radius r of a
  /// @p pulse, in a @p material of diffusivity α. A pulse acts like a point source that is already
  /// this old when it fires.
  inline double
  head_start(const Pulse &pulse, const Material &material)
  {
    return pulse.spot_radius * pulse.spot_radius / (8 * material.diffusivity());
  }

  /// The same for a 1/e² @p radius, in m, such as the depth of a pulse.
  inline double
  head_start(const double radius, const Material &material)
  {
    return radius * radius / (8 * material.diffusivity());
  }

  /// The rise in temperature, in K, that a @p pulse causes at a @p time in s, on a half-space of
  /// the @p material whose surface is insulated. For the energy E it is
  ///
  ///     2E / (ρc (4παs)^(3/2)) · exp(-|x - position|² / (4αs)),
  ///
  /// where s is the time since the pulse fired plus its head_start(). A time before the pulse fires
  /// gives the field at its firing, not zero.
  ///
  /// A pulse with a depth of its own falls off at another rate below the top. For such a one this
  /// is the field on the top, and PulseSum has all of it.
  Gaussian
  gaussian_of(const Pulse &pulse, const Material &material, double time);

  /// Appends to @p fields the gaussian_of() each of the @p pulses that has fired by @p time, in the
  /// @p material. Each amplitude is multiplied by @p weight.
  void
  append_fields(const std::vector<Pulse> &pulses,
                const Material           &material,
                double                    time,
                double                    weight,
                Gaussians                &fields);

  /// Round Gaussians whose sum is the field of the @p pulses at a @p time, by which all have fired.
  /// One with a depth of its own takes several. None may have a profile.
  Gaussians
  round_fields(const std::vector<Pulse> &pulses, const Material &material, double time);

  /// The integral over time, from @p start to @p end in s, of the rise in temperature that the
  /// @p pulses cause in the @p material. It is a Gauss quadrature, with one Gaussian for each pulse
  /// and point in time, so their sum is in K s. A pulse with a depth or a shape of its own takes
  /// several. A pulse counts from when it fires.
  Gaussians
  time_integral(const std::vector<Pulse> &pulses,
                const Material           &material,
                double                    start,
                double                    end);

  /// Replaces the content of @p near by those Gaussians of @p all that are not negligible
  /// everywhere in @p box, as #reach_exponent defines it.
  void
  select_in_reach(const Gaussians &all, const Box &box, Gaussians &near);

  /// The tolerance for rounding at a @p time, in s. Two times that differ by no more than this
  /// count as the same instant.
  inline double
  time_slack(const double time)
  {
    return 1e-13 + 1e-12 * time;
  }
} // namespace saiga
