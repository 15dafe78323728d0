#include <saiga/analytic/continuous_beam.h>
#include <saiga/analytic/corner.h>
#include <saiga/analytic/deposit.h>
#include <saiga/analytic/gaussian_sums.h>
#include <saiga/analytic/point_source_function.h>
#include <saiga/analytic/pulse_tree.h>
#include <saiga/analytic/round_wall.h>

#include <filesystem>
#include <fstream>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    const Material metal;

    double
    formula(const Pulse &pulse, const Vec3 &x, const double time)
    {
      const double alpha = metal.diffusivity(),
                   s     = time - pulse.time + pulse.spot_radius * pulse.spot_radius / (8 * alpha);
      return time < pulse.time ?
               0 :
               2 * pulse.energy / (metal.heat_capacity() * std::pow(4 * pi * alpha * s, 1.5)) *
                 std::exp(-dot(x - pulse.position, x - pulse.position) / (4 * alpha * s));
    }
  } // namespace

  TEST(PulseSum, AgreesWithTheFormulaAndItsDerivatives)
  {
    Dice               dice;
    std::vector<Pulse> pulses(37);
    for (Pulse &pulse : pulses)
      pulse = {
        dice.real(0, 1.2e-3), 2e-4 * dice.point(), dice.real(1e-4, 1e-3), dice.real(1e-5, 5e-5)};
    const auto sum = [&](const Vec3 &x, const double time) {
      return std::accumulate(
        pulses.begin(), pulses.end(), 0., [&](const double total, const Pulse &pulse) {
          return total + formula(pulse, x, time);
        });
    };
    PointSourceFunction function(pulses, metal);
    function.set_time(1e-3);
    Gaussians fields;
    append_fields(pulses, metal, 1e-3, 1, fields);
    for (int trial = 0; trial < 50; ++trial)
      {
        const Vec3   x     = 2e-4 * dice.point(), step{1e-9};
        const double value = sum(x, 1e-3),
                     slope = (sum(x + step, 1e-3) - sum(x - step, 1e-3)) / 2e-9,
                     rate  = (sum(x, 1e-3 + 1e-10) - sum(x, 1e-3 - 1e-10)) / 2e-10;
        EXPECT_NEAR(function.value({x.x, x.y, x.z}), value, 1e-10 * value);
        EXPECT_NEAR(function.gradient({x.x, x.y, x.z})[0], slope, 1e-2 * value);
        EXPECT_NEAR(function.laplacian({x.x, x.y, x.z}) * metal.diffusivity(), rate, 1e-2 * value);
        EXPECT_NEAR(sum_values(fields, {x})[0], value, 1e-10 * value);
        EXPECT_NEAR(sum_slopes(fields, {x}, {Vec3{1}})[0], slope, 1e-2 * value);
      }
  }

  TEST(PulseStream, CutsEachStretchFromItsStart)
  {
    ScanPath    path{{Beam()}, {}};
    PathBuilder pen(path.beams[0], {});
    pen.go({1.5}, 1.5, 10);
    pen.go({2.5}, 1, 20);
    pen.wait(0.25);
    pen.go({3.5}, 1, 40);
    PulseStream stream(path, {0, 0, 0.5, 1e-5, 1});
    for (const Vec3 &expected :
         std::vector<Vec3>{{0, 0, 5}, {1, 1, 7.5}, {2, 2, 5}, {2.75, 2.5, 20}})
      {
        const Pulse pulse = stream.take();
        EXPECT_LT(norm(Vec3{pulse.time, pulse.position.x, pulse.energy} - expected), 1e-12);
      }
    EXPECT_EQ(stream.next_time(), infinity);
  }

  TEST(PulseTree, MergesATrackAndKeepsItsEnergyAndField)
  {
    const PulseTrain   track{{0, {}, 1e-3, 2e-5}, {5e-6}, 1e-5, 2000};
    std::vector<Pulse> all(track.count);
    for (int i = 0; i < track.count; ++i)
      all[i] = track[i];
    const std::vector<Pulse> few =
      PulseTree({track}, metal, 1.5).pulses_near({{}, {1e-2, 5e-5}}, 0.02, 0.02, infinity);
    EXPECT_LT(few.size(), 150);
    EXPECT_NEAR(
      std::accumulate(few.begin(),
                      few.end(),
                      0.,
                      [](const double sum, const Pulse &pulse) { return sum + pulse.energy; }),
      2,
      1e-12);
    for (int i = 0; i < 100; ++i)
      {
        const Vec3   x{1e-4 * i, 5e-5};
        const double exact = PulseSum(all, metal).at(x, 0.02).value;
        EXPECT_NEAR(PulseSum(few, metal).at(x, 0.02).value, exact, 2e-3 * exact);
      }
  }

  TEST(Spill, FollowsTheErrorFunctionAtAWallAndACorner)
  {
    const auto box = part_of("box");
    for (const double x : {-1e-5, 0., 5e-6, 3e-5})
      {
        const double inside = 0.5 * std::erfc(-x / (1e-5 * std::sqrt(2.)));
        EXPECT_NEAR(spilled_share(*box, {0, {x, 1e-3, 2e-3}, 1, 2e-5}), 1 - inside, 1e-5);
        EXPECT_NEAR(spilled_share(*box, {0, {x, x, 2e-3}, 1, 2e-5}), 1 - inside * inside, 1e-5);
      }
  }

  TEST(RoundWall, AgreesWithTheReferenceCase)
  {
    const double root = std::sqrt(0.5);
    const Pulse  pulse{0, 1e-3 * Vec3{2 - 1.1 * root, 1.1 * root, 2}, 0.77 * 82.5e-5, 2e-5};
    const std::vector<Vec3> probes{{0.00129289321881, 0.000707106781187, 0.002},
                                   {0.00125685517452, 0.000669130606359, 0.002},
                                   {0.00137067960895, 0.000777145961457, 0.002},
                                   {0.00129289321881, 0.000707106781187, 0.00195}};
    const PulseField        field = field_of(pulse, metal, 1.8e-4);
    EXPECT_NEAR(
      rise_on_round_wall(field, {2e-3}, 1e-3)(probes[0]) - field.at(probes[0]), 20.8091, 1e-4);

    std::ifstream table(std::filesystem::path(SAIGA_REFERENCE) / "single_pulse/expected.csv");
    std::string   header;
    std::getline(table, header);
    int  rows = 0, probe = 0;
    char comma = 0;
    for (double time = 0, temperature = 0; table >> time >> comma >> probe >> comma >> temperature;
         ++rows)
      EXPECT_NEAR(rise_on_round_wall(field_of(pulse, metal, time), {2e-3}, 1e-3)(probes.at(probe)),
                  temperature,
                  2e-4);
    EXPECT_EQ(rows, 80);
  }

  TEST(Corner, IsASumOfMirrorImagesIfItsOpeningDividesAHalfTurn)
  {
    Dice dice;
    for (const int n : {1, 2, 3})
      {
        const Corner     corner{{1e-3, 2e-3, 3e-3}, {-1, 2}, pi / n};
        const double     angle = dice.real(0.2, 0.8) * corner.opening;
        const Pulse      pulse{0, corner.at(3e-4, angle), 1e-3, 1e-5, 0, 0, 0, (n - 1) * 1e-4};
        const PulseField field = field_of(pulse, metal, 1e-3);
        for (int trial = 0; trial < 20; ++trial)
          {
            const Vec3 point = corner.at(dice.real(0, 6e-4), dice.real(0, corner.opening)) -
                               Vec3{0, 0, dice.real(0, 2e-4)};
            double sum = 0;
            for (int k = 0; k < n; ++k)
              for (const double side : {-angle, angle})
                sum +=
                  field.at(point - corner.at(3e-4, 2 * k * corner.opening + side) + pulse.position);
            EXPECT_NEAR(rise_in_corner(field, corner, point), sum, 1e-10 * field.amplitude);
          }
      }
  }

  TEST(PointSourceFunction, ItsBatchedIntegralHasTheDepthAndTheShapeOfAPulse)
  {
    struct Ring : BeamShape
    {
      std::vector<Spot>
      spots(const double radius, const double blur) const override
      {
        std::vector<Spot> all;
        append_ring(radius, radius / 2, 1, blur, all);
        return all;
      }
    };

    const BeamProfile ring(Ring(), 2e-5);
    for (const BeamProfile *const profile : {static_cast<const BeamProfile *>(nullptr), &ring})
      for (const double depth : {0., 4e-6, 1.9e-5, 2.1e-5, 6e-5, 2e-4})
        {
          PointSourceFunction function({{0, {}, 1e-3, 2e-5, 0, 0, 0, depth, profile}}, Material());
          const Gaussians     fields = function.time_integral({{}, {1e-4, 1e-4, 0}}, 0, 2e-5);
          for (const Vec3 &x :
               {Vec3{}, Vec3{2e-5, 1e-5, 0}, Vec3{0, 0, -3e-5}, Vec3{0, 1e-5, -6e-5}})
            {
              double pointwise = 0, batched = 0;
              for (int i = 0, n = 4000; i < n; ++i)
                {
                  function.set_time((i + 0.5) * 2e-5 / n);
                  pointwise += function.value({x.x, x.y, x.z}) * 2e-5 / n;
                }
              for (const Gaussian &field : fields)
                batched += field.amplitude *
                           std::exp(-field.sharpness * dot(x - field.center, x - field.center));
              EXPECT_NEAR(batched, pointwise, 0.01 * pointwise) << depth << " " << x.z;
            }
        }
  }

  /// A long span, whose heat from far away is merged.
  TEST(ContinuousBeam, IsTheSameNearAPointAsEverywhere)
  {
    ScanPath    path{{Beam()}, {{0, 0}}};
    PathBuilder pen(path.beams[0], {});
    for (int track = 1; track <= 20; ++track)
      {
        pen.go_at_speed({track % 2 * 5e-3, pen.position().y}, 1, 100);
        pen.go_at_speed({pen.position().x, track * 1e-4}, 5, 0);
      }
    const PulseTrains    trains(path, {0, 0, 1, 4e-5, 1e-5});
    const ContinuousBeam beam(trains, metal, {1}, {0}, 0, pen.time());
    for (const Vec3 &point :
         {Vec3{2e-3, 1e-3, 0}, Vec3{5e-3, 1.23e-3, -5e-5}, Vec3{0, 1e-3, -9e-4}})
      {
        const std::vector<Pulse> few  = beam.pulses_near({point, point}),
                                 many = beam.pulses_near({{-1, -1, -1}, {1, 1, 0}});
        EXPECT_LT(few.size(), many.size() / 2);
        const NearPulses near(few, metal, point, infinity), all(many, metal, point, infinity);
        for (int i = 0; i < 1000; ++i)
          {
            const double time  = i * pen.time() / 1000,
                         exact = beam.at(all, point, time, false).value;
            EXPECT_NEAR(beam.at(near, point, time, false).value, exact, 1e-3 * exact + 0.01);
          }
      }
  }

  TEST(ContinuousBeam, IsTheIntegralOverItsMovesWithAllDerivatives)
  {
    Dice dice;
    for (int trial = 0; trial < 20; ++trial)
      {
        const Material alloy{dice.real(7, 150), 600, 5000};
        const double   speed = dice.real(0.05, 3), radius = dice.real(2e-5, 1e-4);
        ScanPath       path{{Beam()}, {{0, 0}}};
        PathBuilder    pen(path.beams[0], {});
        while (pen.time() < 1e-3)
          {
            const double angle = dice.real(0, 2), duration = dice.real(1e-5, 3e-4);
            pen.go(pen.position() + speed * duration * Vec3{std::cos(angle), std::sin(angle)},
                   duration,
                   std::max(dice.real(-50, 200), 0.));
          }
        const PulseTrains    trains(path, {0, 0, 1, radius, 1e-5});
        const ContinuousBeam beam(trains, alloy, {1}, {0}, 5e-4, 1e-3);
        const NearPulses     fixed(beam.pulses_near({{-1, -1, 0}, {1, 1, 0}}), alloy, {}, infinity);

        const auto integral = [&](const Vec3 &point, const double time) {
          std::vector<Pulse> fine;
          for (const Move &move : path.moves_between(0, time))
            for (int i = 0, n = int(2e4 * (move.end - move.start) / 1e-3) + 200; i < n; ++i)
              {
                const double step  = (move.end - move.start) / n,
                             fired = move.start + (i + 0.5) * step;
                fine.push_back({fired, move.at(fired), move.power * step, radius});
              }
          return PulseSum(fine, alloy).at(point, time);
        };
        for (const Move &move : path.moves_between(5e-4, 1e-3))
          {
            const double time  = dice.real(move.start, 1e-3),
                         scale = integral(move.to, move.end).value,
                         pace  = speed / radius + alloy.diffusivity() / (radius * radius);
            Vec3 point = move.at(dice.real(move.start, move.end)) + 2 * radius * dice.point();
            point.z    = -std::abs(point.z);
            const Sample exact = integral(point, time), found = beam.at(fixed, point, time, true);
            EXPECT_NEAR(found.value, exact.value, 3e-4 * scale);
            EXPECT_LT(norm(found.gradient - exact.gradient), 1e-3 * scale / radius);
            EXPECT_NEAR(found.rate,
                        (integral(point, time + 1e-9).value - exact.value) / 1e-9,
                        1e-3 * scale * pace);
          }
      }
  }
} // namespace saiga
