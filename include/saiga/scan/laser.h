/// @file
/// The settings of the laser.

#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// The settings of the laser, from the subsection `Laser` of the parameters. The powers and
  /// speeds in a scan file take precedence over those given here.
  struct Laser
  {
    double power,     ///< The power before absorption, in W.
      speed,          ///< The speed of the lit beam, in m/s.
      absorptivity,   ///< The share of the power that the part absorbs, from 0 to 1.
      spot_radius,    ///< The radius at which the intensity has fallen to 1/e², in m.
      pulse_interval; ///< The time between the pulses that stand for the beam, in s.

    /// Declares the subsection `Laser` in @p parameters.
    static void
    declare_parameters(Parameters &parameters);

    /// Reads the settings from the subsection `Laser` of @p parameters.
    static Laser
    from(const Parameters &parameters);
  };
} // namespace saiga
