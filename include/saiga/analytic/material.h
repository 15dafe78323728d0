#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// Constant properties, in SI units. The defaults are the paper's Ti-6Al-4V.
  struct Material
  {
    double conductivity = 42, specific_heat = 990, density = 4420;
    double platform_temperature = 300, liquidus_temperature = 1928;

    /// ρc, in J/(m³ K).
    double
    heat_capacity() const
    {
      return density * specific_heat;
    }

    /// α, in m²/s.
    double
    diffusivity() const
    {
      return conductivity / heat_capacity();
    }

    static void
    declare_parameters(Parameters &parameters);
    static Material
    from(const Parameters &parameters);
  };
} // namespace saiga
