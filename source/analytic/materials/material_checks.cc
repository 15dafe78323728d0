#include "material_checks.h"

#include <saiga/analytic/material.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>

namespace saiga
{
  namespace
  {
    const std::string conductivity  = "Material/Conductivity",
                      specific_heat = "Material/Specific heat", density = "Material/Density",
                      liquidus = "Material/Liquidus temperature", latent = "Material/Latent heat",
                      platform = "Material/Platform temperature";

    /// Whether the case has a material of its own, but takes the paper's value for a @p path.
    bool
    takes_paper_value(const Parameters &parameters, const std::string &path)
    {
      if (!parameters.was_read(path) || parameters.is_set(path))
        return false;
      if (parameters.text("Material/Model") != "constant")
        return true;
      const Material usual;
      int            count = 0;
      for (const auto &[path, value] : {std::pair(conductivity, usual.conductivity),
                                        std::pair(specific_heat, usual.specific_heat),
                                        std::pair(density, usual.density)})
        count += int(parameters.was_read(path) && parameters.number(path) != value);
      return count > 1; // one changed property is a variation of the default alloy
    }

    void
    require_si_units(const Parameters &parameters)
    {
      // In J/kg. Lead has the least latent heat of the metals, with ten times this.
      constexpr double least_latent_heat = 2300;
      // In W/(m K) and kg/m³. Only a powder conducts less and is denser.
      constexpr double least_for_metals = 1, densest_plastic = 2300;
      // In K. No machine is colder, and 200 °C is a usual preheating.
      constexpr double coldest_platform = 220;

      const auto value = [&](const std::string &path) {
        return parameters.was_read(path) ? parameters.optional_number(path).value_or(0) : 0;
      };
      const auto require = [&](const std::string &path,
                               const double       least,
                               const char *const  unit,
                               const char *const  other) {
        if (value(path) > 0 && value(path) < least)
          refuse(parameters.place(path),
                 "{0:g} {1} is below the limit of {2:g}. If it is in {3}, write {4:g}.",
                 value(path),
                 unit,
                 least,
                 other,
                 1e3 * value(path));
      };
      require(density, plausible_densities.least, "kg/m³", "g/cm³");
      require(specific_heat, plausible_specific_heats.least, "J/(kg K)", "J/(g K)");
      require(conductivity, plausible_conductivities.least, "W/(m K)", "W/(mm K)");
      require(latent, least_latent_heat, "J/kg", "kJ/kg");

      if (value(conductivity) > 0 && value(conductivity) < least_for_metals &&
          value(density) > densest_plastic)
        logging::warn(fmt::format(
          "{}: {:g} W/(m K) is a powder's conductivity, and no solid metal's. Check the unit.",
          parameters.place(conductivity),
          value(conductivity)));
      if (value(platform) > 0 && value(platform) < coldest_platform)
        logging::warn(
          fmt::format("{}: {:g} K is far colder than a room. If it is in °C, write {:g}.",
                      parameters.place(platform),
                      value(platform),
                      value(platform) + 273.15));
    }
  } // namespace

  void
  warn_of_paper_values(const Parameters &parameters, const std::vector<std::string> &paths)
  {
    std::vector<std::string> taken;
    for (const std::string &path : paths)
      if (takes_paper_value(parameters, path))
        taken.push_back(path + " = " + parameters.text(path));
    if (!taken.empty())
      logging::warn(fmt::format(
        "the case has its own material, but takes {} from the paper's case in Ti-6Al-4V. Set your own.",
        join(taken, ", ")));
  }

  bool
  lacks_liquidus(const Parameters &parameters)
  {
    return takes_paper_value(parameters, liquidus);
  }

  void
  require_own_material(const Parameters &parameters)
  {
    require_si_units(parameters);

    const bool takes_latent_heat =
      parameters.was_read(latent) && parameters.optional_number(latent).value_or(0) > 0;
    for (const std::string &path : {conductivity, specific_heat, density, liquidus})
      if (takes_paper_value(parameters, path) && (path != liquidus || takes_latent_heat))
        refuse(
          parameters.place(path),
          "the case gives its own material, but not this. The default of {} is that of Ti-6Al-4V, so set it.",
          parameters.text(path));
  }
} // namespace saiga
