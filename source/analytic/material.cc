#include <saiga/analytic/material.h>

namespace saiga
{
  void
  Material::declare_parameters(Parameters &parameters)
  {
    const Material usual;
    parameters.declare_number("Material/Conductivity",
                              usual.conductivity,
                              "W/(m K)",
                              {1e-3, 1e5},
                              "The thermal conductivity k.");
    parameters.declare_number(
      "Material/Specific heat", usual.specific_heat, "J/(kg K)", {1, 1e6}, "The specific heat c.");
    parameters.declare_number(
      "Material/Density", usual.density, "kg/m³", {1, 1e6}, "The density ρ.");
    parameters.declare_number(
      "Material/Platform temperature",
      usual.platform_temperature,
      "K",
      {0, 1e4},
      "The temperature of the bottom, and of all material when it appears.");
    parameters.declare_number("Material/Liquidus temperature",
                              usual.liquidus_temperature,
                              "K",
                              {1, 1e5},
                              "The temperature that bounds the melt pool.");
  }

  Material
  Material::from(const Parameters &parameters)
  {
    const Material material{parameters.number("Material/Conductivity"),
                            parameters.number("Material/Specific heat"),
                            parameters.number("Material/Density"),
                            parameters.number("Material/Platform temperature"),
                            parameters.number("Material/Liquidus temperature")};
    if (material.liquidus_temperature <= material.platform_temperature)
      refuse(parameters.place(parameters.is_set("Material/Liquidus temperature") ?
                                "Material/Liquidus temperature" :
                                "Material/Platform temperature"),
             "the platform at {} K must be cooler than the liquidus at {} K. Both are in kelvin.",
             material.platform_temperature,
             material.liquidus_temperature);
    return material;
  }
} // namespace saiga
