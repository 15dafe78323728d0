#include <saiga/postprocess/melt/melt_pools.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    using Field = std::function<double(const Vec3 &)>;

    /// Shows a temperature that is given as a function, and no pulses.
    const Material metal;

    class DrawnScene : public Scene
    {
    public:
      DrawnScene(const Part &part, Field drawn)
        : Scene(0, 0, true, 0, part, metal)
        , drawn(std::move(drawn))
      {}

      std::unique_ptr<View>
      view(const ViewRequest &) const override
      {
        return std::make_unique<DrawnView>(drawn);
      }

      std::vector<Pulse>
      pulses(double) const override
      {
        return {};
      }

      const Space &
      space() const override
      {
        throw std::logic_error("A drawn scene has no cells.");
      }

    private:
      struct Constant : Course
      {
        explicit Constant(const double value)
          : value(value)
        {}

        Reading
        at(double) override
        {
          return {0, value, 0};
        }

        Sample
        analytic(double) override
        {
          return {};
        }

        Sample
        correction(double) override
        {
          return {};
        }

        double value;
      };

      struct DrawnView : View
      {
        explicit DrawnView(const Field &drawn)
          : drawn(drawn)
        {}

        std::unique_ptr<Course>
        course(const Vec3 &point, double) const override
        {
          return std::make_unique<Constant>(drawn(point));
        }

        const Field &drawn;
      };

      Field drawn;
    };
  } // namespace

  // Latent heat flattens the temperature of a freezing pool, which frays its edge. A straight way
  // from a point of that edge to the pool's grid may then cross solid.
  TEST(MeltPools, AFrayedPoolIsFoundOnceFromAnyPointsOfItsEdge)
  {
    constexpr double radius = 1e-4, apart = 3e-4;
    const Material   metal;
    const auto       part = part_of("box");
    Dice             dice;
    for (int trial = 0; trial < 100; ++trial)
      {
        const int  lobes = dice.whole(15, 40);
        const auto edge  = [&](const double angle) {
          return radius * (1 + 0.1 * std::sin(lobes * angle));
        };
        const DrawnScene scene(*part, [&](const Vec3 &point) {
          const Vec3 way{std::abs(point.x) - apart / 2, point.y, point.z - part->top()};
          return metal.liquidus_temperature *
                 std::exp(1 - norm(way) / edge(std::atan2(way.y, way.x)));
        });

        std::vector<Vec3> seeds;
        for (int i = 0; i < 20; ++i)
          {
            const double angle = dice.real(-pi, pi), reach = 0.99 * edge(angle);
            seeds.push_back({(i % 2 == 0 ? 1 : -1) * (apart / 2 + reach * std::cos(angle)),
                             reach * std::sin(angle)});
          }
        const auto pools = find_melt_pools(scene, 0, {dice.real(2e-5, 4e-5), 1000}, seeds);
        ASSERT_EQ(pools.size(), 2) << "in trial " << trial;
        EXPECT_NEAR(norm(pools[0].center - pools[1].center), apart, radius / 4);
      }
  }

  // The pool is all within a radius of an arc, from a straight one to three quarters of a circle.
  TEST(MeltPools, TheWidthIsThatOfACrossSectionHoweverThePoolBends)
  {
    constexpr double radius = 6e-5, length = 1.2e-3;
    const Material   metal;
    const auto       part = part_of("box");
    Dice             dice;
    for (const double turn : {1e-3, 0.3, 1., pi / 2, pi, 1.5 * pi})
      for (int trial = 0; trial < 5; ++trial)
        {
          const double     bend = length / turn, tilt = dice.real(-pi, pi);
          const Vec3       along{std::cos(tilt), std::sin(tilt)}, across{-along.y, along.x};
          const DrawnScene scene(*part, [&](const Vec3 &point) {
            const Vec3   own{dot(point, along), bend - dot(point, across), point.z - part->top()};
            const double angle = std::clamp(std::atan2(own.x, own.y), -turn / 2, turn / 2);
            return metal.liquidus_temperature *
                   std::exp(1 - norm(own - bend * Vec3{std::sin(angle), std::cos(angle)}) / radius);
          });

          const auto pools = find_melt_pools(
            scene, 0, {dice.real(2e-5, 5e-5), 1000}, {dice.real(-0.9, 0.9) * radius * across});
          ASSERT_EQ(pools.size(), 1);
          EXPECT_NEAR(pools[0].width, 2 * radius, 0.04 * radius) << "for a turn of " << turn;
        }
  }
} // namespace saiga
