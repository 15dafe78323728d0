/// @file
/// The thermal properties of the part.

#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// The thermal properties of the solid, which depend neither on the place nor on the temperature.
  /// The defaults are those of Ti-6Al-4V in the paper by Yang, Ji, Möller and Ayas
  /// (arXiv:2511.20432).
  struct Material
  {
    double conductivity = 42,   ///< The thermal conductivity k, in W/(m K).
      specific_heat     = 990,  ///< The specific heat c, in J/(kg K).
      density           = 4420; ///< The density ρ, in kg/m³.

    double platform_temperature =
             300,                  ///< T_c in K: that of the platform, unless Conditions vary it.
      liquidus_temperature = 1928; ///< The temperature that bounds the melt pool, in K.

    /// The heat capacity for each unit of volume, ρc, in J/(m³ K).
    double
    heat_capacity() const
    {
      return density * specific_heat;
    }

    /// The thermal diffusivity α = k/(ρc), in m²/s.
    double
    diffusivity() const
    {
      return conductivity / heat_capacity();
    }

    /// Declares the subsection `Material` in @p parameters.
    static void
    declare_parameters(Parameters &parameters);

    /// Reads the properties from the subsection `Material` of @p parameters.
    /// @throws InputError unless the platform is cooler than the liquidus.
    static Material
    from(const Parameters &parameters);
  };
} // namespace saiga
