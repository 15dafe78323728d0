#include <saiga/analytic/material.h>
#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/scan/alloy_source.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    Parameters
    parameters_for(const std::string &alloy)
    {
      Parameters parameters;
      Material::declare_parameters(parameters);
      Laser::declare_parameters(parameters);
      parameters.set("Material/Model", alloy);
      return parameters;
    }
  } // namespace

  // Agazhanov, Samoshkin and Kozlovskii (2019), table 2.
  TEST(Alloys, Inconel718HasItsMeasuredProperties)
  {
    const MaterialProperties properties =
      Material::from(parameters_for("IN718")).transform->properties;
    for (const auto &[temperature, conductivity, specific_heat] :
         {MaterialProperties::Row{298, 9.94, 425},
          {800, 18.34, 531},
          {1100, 22.72, 635},
          {1400, 25.32, 634}})
      {
        EXPECT_NEAR(properties.at(temperature).conductivity, conductivity, 0.01);
        EXPECT_NEAR(properties.at(temperature).specific_heat, specific_heat, 1);
      }
  }

  TEST(Alloys, ASourceStaysPhysicalAtAnySetting)
  {
    Dice dice;
    for (const char *const alloy : {"316L", "IN625", "IN718", "Ti-6Al-4V", "AlSi10Mg"})
      {
        const Laser laser = Laser::from(parameters_for(alloy));
        for (int trial = 0; trial < 1000; ++trial)
          {
            const Laser::Setting setting{
              dice.real(0, 1000), trial == 0 ? 0 : dice.real(0, 4), dice.real(1e-5, 2e-4)},
              stronger{1.01 * setting.power, setting.speed, setting.spot_radius};
            ASSERT_GE(laser.absorptivity_at(setting), 0.25);
            ASSERT_LE(laser.absorptivity_at(setting), 0.8);

            // The optimizer needs a depth that grows with the power, without jumps.
            const double growth = laser.depth_at(stronger) / laser.depth_at(setting);
            ASSERT_TRUE(growth >= 1 && growth < 1.02) << alloy << ": " << growth;
          }
      }
  }

  TEST(Alloys, BeyondItsTracksADepthGrowsAsADeepKeyholeDoes)
  {
    const Laser laser = Laser::from(parameters_for("IN625"));
    EXPECT_NEAR(laser.depth_at({180, 0.8, 25e-6}) / laser.depth_at({180, 0.8, 50e-6}), 2, 1e-9);
  }

  TEST(Alloys, AnySettingOfTheSourceTurnsAllOfItOff)
  {
    EXPECT_NE(alloy_source(parameters_for("316L")), nullptr);
    EXPECT_EQ(alloy_source(parameters_for("constant")), nullptr);
    for (const auto &[path, value] : {std::pair("Laser/Absorptivity", "0.77"),
                                      std::pair("Laser/Depth", "0"),
                                      std::pair("Laser/Shape", "gaussian"),
                                      std::pair("Laser/Scaling/Spot factor", "1")})
      {
        Parameters parameters = parameters_for("316L");
        parameters.set(path, value);
        const Laser laser = Laser::from(parameters);
        EXPECT_EQ(laser.absorptivity_at({300, 0.5, 4e-5}), 0.77);
        EXPECT_EQ(laser.depth_at({300, 0.5, 4e-5}), 4e-5);
        EXPECT_EQ(laser.scaling.spot_factor, 1);
      }
  }
} // namespace saiga
