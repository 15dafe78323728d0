#include <saiga/analytic/material.h>
#include <saiga/analytic/materials/kirchhoff.h>

#include "material_checks.h"

namespace saiga
{
  namespace
  {
    /// The properties may come from a plugin.
    void
    require_valid(const MaterialProperties &properties, const std::string &place)
    {
      const auto is_positive = [](const double value) {
        return value > 0 && value < infinity;
      };

      double before = -infinity;
      for (const auto &[temperature, conductivity, specific_heat] : properties.rows)
        if (!(temperature > std::exchange(before, temperature) && is_positive(conductivity) &&
              is_positive(specific_heat)))
          refuse(
            place,
            "the model gives a bad row at {:g} K. Temperatures must rise, and properties be positive.",
            temperature);
      if (properties.rows.empty() || !is_positive(properties.density) ||
          !is_positive(properties.liquidus) || !(properties.latent_heat >= 0) ||
          !(properties.solidus < properties.liquidus ||
            (properties.solidus == properties.liquidus && properties.latent_heat == 0)))
        refuse(
          place,
          "the model must give a row, a density and a liquidus, and with latent heat a solidus below that.");
    }
  } // namespace

  void
  Material::declare_parameters(Parameters &parameters)
  {
    const Material usual;
    parameters.declare_choice(
      "Material/Model",
      "constant",
      Registry<MaterialModel>::names(),
      "Where the properties come from. A built-in alloy has its own density, solidus and liquidus.");
    Registry<MaterialModel>::declare_parameters(parameters);
    parameters.declare_number(
      "Material/Density",
      usual.density,
      "kg/m³",
      {1, 1e6},
      "The density ρ. A table needs this or a column of densities, and this wins.");
    parameters.mark_as_override("Material/Density");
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
    parameters.declare_numbers(
      "Material/Solidus temperature",
      "",
      "K",
      {1, 1e5},
      "The temperature at which melting begins. By default, the liquidus.");
    parameters.declare_numbers(
      "Material/Latent heat",
      "",
      "J/kg",
      {0, 1e7},
      "The heat of melting, which is taken up evenly from the solidus to the liquidus. By default it is 0, or that of a built-in alloy.");
  }

  Material
  Material::from(const Parameters &parameters)
  {
    const double             platform = parameters.number("Material/Platform temperature");
    const MaterialProperties properties =
      Registry<MaterialModel>::make(parameters.text("Material/Model"), parameters)->properties();
    require_valid(properties, parameters.place("Material/Model"));
    require_own_material(parameters);

    if (const std::string liquidus = "Material/Liquidus temperature";
        properties.liquidus <= platform)
      refuse(parameters.place(parameters.is_set(liquidus) && parameters.was_read(liquidus) ?
                                liquidus :
                                "Material/Platform temperature"),
             "the platform at {} K must be cooler than the liquidus at {} K. Both are in kelvin.",
             platform,
             properties.liquidus);
    return of(properties, platform);
  }

  Material
  Material::of(const MaterialProperties &properties, const double platform)
  {
    const MaterialProperties::Row &first = properties.rows[0];
    Material                       material{
      first.conductivity, first.specific_heat, properties.density, platform, properties.liquidus};
    const auto differs = [&](const MaterialProperties::Row &row) {
      return row.conductivity != first.conductivity || row.specific_heat != first.specific_heat;
    };
    if (properties.latent_heat != 0 ||
        std::any_of(properties.rows.begin(), properties.rows.end(), differs))
      {
        material.transform     = std::make_shared<const KirchhoffTransform>(properties, platform);
        material.conductivity  = material.transform->mean_conductivity;
        material.specific_heat = material.transform->mean_specific_heat;
      }
    return material;
  }

  Material
  Material::on_platform(const double platform) const
  {
    return transform ?
             of(transform->properties, platform) :
             Material{conductivity, specific_heat, density, platform, liquidus_temperature};
  }

  double
  Material::solidus_temperature() const
  {
    return transform ? transform->solidus() : liquidus_temperature;
  }

  double
  Material::rise_of(const double temperature) const
  {
    return transform ? transform->rise(temperature) : temperature - platform_temperature;
  }

  double
  Material::temperature_of(const double rise) const
  {
    return transform ? transform->temperature(rise) : platform_temperature + rise;
  }

  double
  Material::excess_of(const double rise) const
  {
    return transform ? transform->excess(rise) : 0;
  }
} // namespace saiga
