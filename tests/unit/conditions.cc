#include <saiga/analytic/point_source_function.h>
#include <saiga/base/error.h>
#include <saiga/commands/commands.h>
#include <saiga/commands/simulate.h>
#include <saiga/conditions/timeline.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    /// A function of the place and the time, as a user would write one.
    class Given : public dealii::Function<3>
    {
    public:
      using Formula = std::function<double(const dealii::Point<3> &, double)>;

      explicit Given(Formula formula)
        : formula(std::move(formula))
      {}

      double
      value(const dealii::Point<3> &point, unsigned int /*component*/) const override
      {
        return formula(point, get_time());
      }

    private:
      Formula formula;
    };

    /// A cube of 1 mm, with one pulse on the middle of its top.
    Parameters
    cube(const std::string &power, const std::string &end)
    {
      Parameters parameters = default_parameters();
      parameters.set("Geometry/Model", "box");
      parameters.set("Geometry/Box/Size", "1e-3, 1e-3, 1e-3");
      parameters.set("Scan/Model", "pulse");
      parameters.set("Scan/Pulse/Position", "1e-4, 5e-4");
      parameters.set("Laser/Power", power);
      parameters.set("Time/End time", end);
      return parameters;
    }
  } // namespace

  TEST(Timeline, IntegratesSmoothDataAndJumps)
  {
    const auto datum = [](const double t) {
      return std::sin(9 * t) + (t < 0.37 ? 0 : 2);
    };
    const auto integral = [](const double t) {
      return -std::cos(9 * t) / 9 + 2 * std::max(t - 0.37, 0.);
    };
    const Timeline timeline(
      [&](const double t) { return std::vector{datum(t)}; }, 1, 1e-7, 0.01, "");
    Dice dice;
    for (int trial = 0; trial < 50; ++trial)
      {
        const double start = dice.real(0, 0.7), length = dice.real(0, 0.3);
        double       sum = 0;
        for (const Timeline::Share &share : timeline.shares(start, length))
          {
            const std::vector<double> times = timeline.pieces[share.piece].sample_times();
            for (std::size_t s = 0; s < times.size(); ++s)
              sum += share.integral[s] * datum(times[s]);
          }
        EXPECT_NEAR(sum, integral(start + length) - integral(start), 1e-5);
      }
    EXPECT_TRUE(timeline.has_jump(0.36, 0.38));
    EXPECT_FALSE(timeline.has_jump(0.5, 0.9));
    EXPECT_LT(timeline.longest_step(0.371, 0.371), 1e-3);
  }

  TEST(PointSourceFunction, ItsBatchedIntegralIsThatOfItsValues)
  {
    Dice               dice;
    std::vector<Pulse> pulses(9);
    for (Pulse &pulse : pulses)
      pulse = {dice.real(0, 9e-4), 2e-4 * dice.point(), dice.real(1e-4, 1e-3), 4e-5};
    PointSourceFunction function(pulses, Material());
    const double        start = 1e-3, end = 1.1e-3;
    const Gaussians     fields = function.time_integral({{}, {2e-4, 2e-4, 2e-4}}, start, end);
    for (int trial = 0; trial < 10; ++trial)
      {
        const Vec3 x         = 2e-4 * dice.point();
        double     pointwise = 0, batched = 0;
        for (int i = 0; i < 200; ++i)
          {
            function.set_time(start + (i + 0.5) * (end - start) / 200);
            pointwise += function.value({x.x, x.y, x.z}) * (end - start) / 200;
          }
        for (const Gaussian &field : fields)
          batched +=
            field.amplitude * std::exp(-field.sharpness * dot(x - field.center, x - field.center));
        EXPECT_NEAR(batched, pointwise, 1e-3 * pointwise);
      }
  }

  TEST(Conditions, WallsMayHaveATemperatureAndTheBottomAFlux)
  {
    // It solves the heat equation, has no flux through the top, and -k ∂T/∂z = 2e5 k/m at z = 0.
    const Material metal;
    const auto     exact = [&](const dealii::Point<3> &p, const double t) {
      return 300 + 1e5 * p[0] + 1e8 * (std::pow(p[2] - 1e-3, 2) + 2 * metal.diffusivity() * t);
    };
    Conditions conditions;
    conditions.initial_temperature = std::make_shared<Given>(exact);
    conditions.boundaries[boundary_ids::walls] =
      std::make_shared<FixedTemperature>(conditions.initial_temperature);
    conditions.boundaries[boundary_ids::bottom] = std::make_shared<HeatFlux>(
      std::make_shared<dealii::Functions::ConstantFunction<3>>(2e5 * metal.conductivity));
    Dice dice;
    int  n_calls = 0;
    simulate(
      cube("0", "0.05"),
      {0.01, 0.05},
      [&](const TemperatureFunction &temperature) {
        ++n_calls;
        for (int trial = 0; trial < 20; ++trial)
          {
            const Vec3             x = 1e-3 * dice.point();
            const dealii::Point<3> p(x.x, x.y, x.z);
            EXPECT_NEAR(temperature.value(p), exact(p, temperature.get_time()), 0.1);
            EXPECT_NEAR(temperature.gradient(p)[0], 1e5, 1e3);
          }
      },
      conditions);
    EXPECT_EQ(n_calls, 2);

    conditions.boundaries[boundary_ids::top] = std::make_shared<FixedTemperature>();
    EXPECT_THROW(simulate(
                   cube("0", "0.05"), {0.01}, [](const auto &) {}, conditions),
                 InputError);
  }

  TEST(TemperatureFunction, IsAPulseAndItsMirrorImage)
  {
    const double        time = 5e-4, energy = 0.77 * 500 * 1e-5;
    PointSourceFunction exact(
      {{0, {1e-4, 5e-4, 1e-3}, energy, 2e-5}, {0, {-1e-4, 5e-4, 1e-3}, energy, 2e-5}}, Material());
    exact.set_time(time);
    const double peak = exact.value({0, 5e-4, 1e-3});
    Dice         dice;
    simulate(cube("500", "1e-3"), {time}, [&](const TemperatureFunction &temperature) {
      for (int trial = 0; trial < 30; ++trial)
        {
          const dealii::Point<3> p(
            dice.real(0, 2e-4), dice.real(4e-4, 6e-4), dice.real(8e-4, 1e-3));
          EXPECT_NEAR(temperature.value(p), 300 + exact.value(p), 0.01 * peak);
          EXPECT_LT((temperature.gradient(p) - exact.gradient(p)).norm(), 0.05 * peak / 1e-4);
        }
      EXPECT_FALSE(temperature.contains({-1e-4, 0, 0}));
      EXPECT_THROW(temperature.value({-1e-4, 0, 0}), std::domain_error);
    });
    EXPECT_THROW(simulate(cube("500", "1e-3"), {2e-3}, [](const auto &) {}), InputError);
  }
} // namespace saiga
