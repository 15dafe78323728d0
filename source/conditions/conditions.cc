#include <saiga/conditions/conditions.h>
#include <saiga/conditions/expression.h>

namespace saiga
{
  void
  Conditions::declare_parameters(Parameters &parameters)
  {
    const auto declare = [&](const std::string &name, const char *unit, const char *meaning) {
      parameters.declare({"Conditions/" + name, Parameters::Kind::text, "", unit, meaning});
    };
    declare(
      "Initial temperature",
      "K",
      "An expression in x, y and z for the material that is there at time 0. By default it has the platform's temperature.");
    declare(
      "Platform temperature",
      "K",
      "An expression in t, and if need be in x and y, for the bottom and for new layers. By default it is Material/Platform temperature.");
    declare(
      "Wall flux",
      "W/m²",
      "An expression in x, y, z and t for the heat that enters through the walls. Three with semicolons between them are a vector such as k grad T, whose outward component enters.");
    declare("Top flux", "W/m²", "The same for the top, besides the laser.");
    declare(
      "Volume source", "W/m³", "An expression in x, y, z and t for heat that arises in the part.");
    declare(
      "Constants",
      "",
      "Names for the expressions, as in 'w = 2e3, q = 1e6'. They know pi, and the material's k, rho, c and alpha.");

    parameters.declare_number(
      "Surroundings/Wall heat transfer",
      0,
      "W/(m² K)",
      {0, 1e5},
      "The coefficient h of the flux h (T - T∞) that leaves through the walls, into the powder.");
    parameters.declare_number("Surroundings/Top heat transfer",
                              0,
                              "W/(m² K)",
                              {0, 1e5},
                              "The same for the top, into the gas.");
    parameters.declare_numbers("Surroundings/Temperature",
                               "",
                               "K",
                               {0, 1e4},
                               "T∞. By default it is the platform's temperature.");
  }

  void
  Conditions::complete(const Parameters &parameters)
  {
    if (!initial_temperature)
      initial_temperature = read_expression(parameters, "Conditions/Initial temperature");
    if (!volume_source)
      volume_source = read_expression(parameters, "Conditions/Volume source");
    if (auto &bottom = boundaries[boundary_ids::bottom]; !bottom)
      bottom = std::make_shared<FixedTemperature>(
        read_expression(parameters, "Conditions/Platform temperature"));
    for (const auto &[id, name] :
         {std::pair(boundary_ids::walls, "Wall"), std::pair(boundary_ids::top, "Top")})
      if (auto &condition = boundaries[id]; !condition)
        {
          const FunctionPointer flux =
            read_expression(parameters, fmt::format("Conditions/{} flux", name), true);
          if (const double transfer =
                parameters.number(fmt::format("Surroundings/{} heat transfer", name));
              transfer > 0)
            condition = std::make_shared<HeatTransfer>(
              transfer, parameters.optional_number("Surroundings/Temperature"), flux);
          else
            condition = std::make_shared<HeatFlux>(flux);
        }
  }
} // namespace saiga
