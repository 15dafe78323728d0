#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/windows/nonlinear/curve.h>

#include <gtest/gtest.h>

#include <random>

namespace
{
  using namespace saiga;

  /// A table with a few rows anywhere, and latent heat.
  MaterialProperties
  random_properties(std::mt19937 &random)
  {
    std::uniform_real_distribution<double> unit;

    MaterialProperties properties{{}, 8000, 3e5 * unit(random), 1400, 1401 + 100 * unit(random)};
    double             temperature = 150;
    for (int row = 0; row < 6; ++row)
      properties.rows.push_back(
        {temperature += 1 + 600 * unit(random), 5 + 50 * unit(random), 400 + 500 * unit(random)});
    return properties;
  }

  TEST(Kirchhoff, WidensAPlateauOfTheSpecificHeatLikeLatentHeat)
  {
    const double             plateau = 680 + 280e3 / 2.99;
    const KirchhoffTransform held({{{300, 11, 430},
                                    {1617, 29, 680},
                                    {1617.01, 29, plateau},
                                    {1619.99, 29, plateau},
                                    {1620, 29, 680}},
                                   8200,
                                   0,
                                   1620,
                                   1620},
                                  300);
    EXPECT_EQ(held.solidus(), 1617);

    const KirchhoffTransform widened(held.with_melting_range(20), 300),
      given({{{300, 11, 430}, {1617, 29, 680}}, 8200, 280e3, 1600, 1620}, 300);
    for (const double temperature : {1000., 1600., 1610., 1618., 1620., 2000.})
      EXPECT_NEAR(widened.enthalpy(temperature), given.enthalpy(temperature), 1e-3);
  }

  TEST(Kirchhoff, IntegratesThePropertiesAndInvertsThat)
  {
    std::mt19937 random(17);
    for (int trial = 0; trial < 10; ++trial)
      {
        const KirchhoffTransform  transform(random_properties(random), 300);
        const MaterialProperties &given = transform.properties;

        double conducted = 0, stored = 0;
        for (int kelvin = 300; kelvin < 4000; ++kelvin)
          {
            conducted += given.at(kelvin + 0.5).conductivity;
            stored += given.at(kelvin + 0.5).specific_heat;

            const double temperature = kelvin + 1,
                         molten      = std::clamp((temperature - given.solidus) /
                                               (given.liquidus - given.solidus),
                                             0.,
                                             1.),
                         rise = transform.rise(temperature), heat = transform.enthalpy(temperature);
            ASSERT_NEAR(rise, conducted / transform.mean_conductivity, 0.05);
            ASSERT_NEAR(
              heat, (stored + molten * given.latent_heat) / transform.mean_specific_heat, 0.05);
            ASSERT_NEAR(transform.temperature(rise), temperature, 1e-7);
            ASSERT_NEAR(transform.temperature_of_enthalpy(heat), temperature, 1e-7);
          }
        EXPECT_NEAR(transform.excess(given.liquidus - 300), 0, 1e-7);
        EXPECT_NEAR(transform.temperature(transform.rise(50)), 50, 1e-7);
      }
  }

  TEST(Curve, FollowsTheExcessAndGoesOnStraight)
  {
    std::mt19937 random(18);
    for (int trial = 0; trial < 10; ++trial)
      {
        const KirchhoffTransform transform(random_properties(random), 300);
        const auto [from, to] = transform.curved_range();
        const Curve curve([&](const double rise) { return transform.excess(rise); }, from, to);

        auto piece = curve.pieces.begin();
        for (int rise = -200; rise < 20'000; ++rise)
          {
            while (piece + 1 != curve.pieces.end() && piece[1].start <= float(rise))
              ++piece;
            const double x = rise - double(piece->start);
            ASSERT_NEAR(piece->value + x * (piece->slope + x * piece->bend),
                        transform.excess(rise),
                        2e-3 * std::max(std::abs(rise), 10));
          }
      }
  }
} // namespace
