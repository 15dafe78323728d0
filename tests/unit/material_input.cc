#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/base/output_file.h>
#include <saiga/tracks/track.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <map>

namespace saiga
{
  namespace
  {
    using Settings = std::map<std::string, std::string>;

    struct TemporaryFile
    {
      explicit TemporaryFile(const std::string &text)
      {
        write_file(name, text);
      }

      ~TemporaryFile()
      {
        std::error_code ignored;
        std::filesystem::remove(name, ignored);
      }

      const std::string name = fmt::format("{}table_{}.csv", testing::TempDir(), getpid());
    };

    Material
    material_of(const Settings &settings)
    {
      Parameters parameters;
      Material::declare_parameters(parameters);
      for (const auto &[path, value] : settings)
        parameters.set("Material/" + path, value);
      return Material::from(parameters);
    }

    MaterialProperties
    table_of(const std::string &text, Settings settings = {{"Density", "7900"}})
    {
      const TemporaryFile file(text);
      settings.insert(
        {{"Model", "table"}, {"Table/Name", file.name}, {"Liquidus temperature", "1700"}});
      return material_of(settings).transform->properties;
    }

    const std::string header = "temperature_K,conductivity_W_mK,specific_heat_J_kgK";
  } // namespace

  TEST(MaterialTable, MayBeInAnyUnitsAndOrder)
  {
    for (
      const std::string &text : std::vector<std::string>{
        header + "\n273.15,10,400\n1273.15,30,600\n",
        header + "\n1273.15,30,600\n273.15,10,400\n",
        header + "\n0,4.537,345.37\n1273.15,30,600\n",
        header + "\n0,0,0\n4,0.3,2\n273.15,10,400\n1273.15,30,600\n",
        "Temperature (°C),Thermal conductivity (W/m·K),Specific heat (J/kg·K)\n0,10,400\n1000,30,600\n",
        "T;k;cp\n°C;W/(cm °C);J/(g °C)\n0;0,1;0,4\n1000;0,3;0,6\n",
        "temp_F,k [W/mm/K],cp (kJ kg^-1 K^-1)\n32,0.01,0.4\n1832,0.03,0.6\n"})
      {
        const MaterialProperties::Row middle = table_of(text).at(773.15);
        EXPECT_NEAR(middle.conductivity, 20, 1e-9) << text;
        EXPECT_NEAR(middle.specific_heat, 500, 1e-9) << text;
      }
  }

  TEST(MaterialTable, TwoRowsAtOneTemperatureAreAJump)
  {
    for (const char *const rows : {"\n300,14,500\n1700,34,690\n1700,28,780\n3000,32,780\n",
                                   "\n3000,32,780\n1700,28,780\n1700,34,690\n300,14,500\n"})
      {
        const MaterialProperties found = table_of(header + rows);
        EXPECT_NEAR(found.at(1699.9).conductivity, 34, 0.01);
        EXPECT_NEAR(found.at(1700.1).conductivity, 28, 0.01);
      }
  }

  TEST(MaterialTable, AVolumeStoresHeatWithTheTablesDensity)
  {
    const std::string text =
      header + ",Density (g/cm³)\n300,14,500,8\n1000,24,600,\n1700,34,700,7.3\n";
    const MaterialProperties found = table_of(text, {});
    EXPECT_NEAR(found.density, 7300, 1e-9);
    for (int kelvin = 300; kelvin <= 1700; kelvin += 50)
      EXPECT_NEAR(found.density * found.at(kelvin).specific_heat /
                    ((8000 - (kelvin - 300) / 2.) * (500 + (kelvin - 300) / 7.)),
                  1,
                  5e-4);
    EXPECT_EQ(table_of(text).density, 7900);
  }

  TEST(MaterialParameters, MixturesWithTheDefaultAndOtherUnitsAreRefused)
  {
    for (const Settings &settings :
         std::vector<Settings>{{{"Conductivity", "20"}, {"Specific heat", "600"}},
                               {{"Conductivity", "20"}, {"Density", "7900"}},
                               {{"Conductivity", "20"},
                                {"Specific heat", "600"},
                                {"Density", "7900"},
                                {"Latent heat", "3e5"},
                                {"Solidus temperature", "1670"}},
                               {{"Density", "4.42"}},
                               {{"Specific heat", "1.15"}},
                               {{"Conductivity", "0.007"}},
                               {{"Model", "316L"}, {"Latent heat", "268"}}})
      EXPECT_THROW(material_of(settings), InputError);
    EXPECT_EQ(material_of({{"Conductivity", "20"}}).density, 4420);
  }

  TEST(TrackTable, MayGiveTheSpotByAnyWidth)
  {
    // A Gaussian has half its peak at 23.55 µm if it has 1/e² at 40.
    for (const auto &[heading, value] : Settings{{"spot_radius_um", "40"},
                                                 {"Beam diameter (um)", "80"},
                                                 {"Spot diameter [mm]", "0.08"},
                                                 {"D4σ (µm)", "80"},
                                                 {"FWHM (um)", "47.096"}})
      {
        const TemporaryFile file(fmt::format("power_W,speed_m_s,{}\n200,1,{}\n", heading, value));
        EXPECT_NEAR(read_tracks(file.name, 1e-5)[0].setting.spot_radius, 40e-6, 1e-9) << heading;
      }
  }
} // namespace saiga
