#include <saiga/analytic/material_model.h>

#include "material_checks.h"

namespace saiga
{
  MaterialProperties::Row
  MaterialProperties::at(const double temperature) const
  {
    const auto above = std::partition_point(
      rows.begin(), rows.end(), [&](const Row &row) { return row.temperature <= temperature; });
    const Row &low  = above == rows.begin() ? *above : above[-1],
              &high = above == rows.end() ? low : *above;
    const double share =
      &low == &high ? 0 : (temperature - low.temperature) / (high.temperature - low.temperature);
    return {temperature,
            low.conductivity + share * (high.conductivity - low.conductivity),
            low.specific_heat + share * (high.specific_heat - low.specific_heat)};
  }

  MaterialProperties
  MaterialProperties::from(std::vector<Row> rows, const Parameters &parameters)
  {
    MaterialProperties properties = melting_of(parameters);
    properties.rows               = std::move(rows);
    properties.density            = parameters.number("Material/Density");
    return properties;
  }

  MaterialProperties
  melting_of(const Parameters &parameters)
  {
    // In K. The latent heat of a narrower range is so steep that its iteration would crawl.
    constexpr double least_melting_range = 1;

    const std::string solidus_name = "Material/Solidus temperature",
                      latent_name  = "Material/Latent heat";
    const double liquidus          = parameters.number("Material/Liquidus temperature"),
                 solidus           = parameters.optional_number(solidus_name).value_or(liquidus),
                 latent            = parameters.optional_number(latent_name).value_or(0);
    if (solidus > liquidus)
      refuse(parameters.place(solidus_name),
             "the solidus at {} K lies above Material/Liquidus temperature, {} K.",
             solidus,
             liquidus);
    if (latent > 0 && liquidus - solidus < least_melting_range)
      refuse(
        parameters.place(parameters.text(solidus_name).empty() ? latent_name : solidus_name),
        "latent heat needs a Material/Solidus temperature at least {} K below the liquidus at {} K. For a pure metal, 10 K will do.",
        least_melting_range,
        liquidus);
    return {{}, 0, latent, solidus, liquidus};
  }
} // namespace saiga
