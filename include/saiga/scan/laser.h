#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// The settings in `Laser`, in SI units.
  struct Laser
  {
    double power, speed, absorptivity, spot_radius, pulse_interval;

    static void
    declare_parameters(Parameters &parameters);
    static Laser
    from(const Parameters &parameters);
  };
} // namespace saiga
