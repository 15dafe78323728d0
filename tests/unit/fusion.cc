#include <saiga/analytic/material_model.h>
#include <saiga/fusion/layer_mapper.h>
#include <saiga/geometry/staircase.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    const Material   steel{22, 620, 7955, 300, 1730};
    constexpr double radius = 40e-6, speed = 0.8, absorbed = 70, length = 1.6e-3, side = 4e-4;

    Vec3
    turned(const Vec3 &point, const double angle)
    {
      return Lattice{1, {std::cos(angle), std::sin(angle)}}.point(point.x, point.y);
    }

    Slab
    slab(const double bottom, const double top, const double y0, const double y1)
    {
      return {bottom,
              top,
              std::make_shared<const Outline>(
                std::vector<Loop>{{{-2e-3, y0}, {2e-3, y0}, {2e-3, y1}, {-2e-3, y1}}})};
    }

    /// The peak rise beside and under an endless track on a half-space, with mirror images at the
    /// given offsets. Heat that flows along the track is kept.
    double
    peak_rise(const double y, const double z, const std::vector<Vec3> &images)
    {
      double peak = 0;
      for (double behind = 0; behind < 8e-4; behind = 1.15 * behind + 4e-6)
        {
          double sum = 0;
          for (double root = 0.5e-4; root < 0.06; root += 1e-4) // the root of the age
            for (const Vec3 &image : images)
              {
                const double variance = radius * radius / 4 + 2 * steel.diffusivity() * root * root;
                const Vec3   way      = Vec3{speed * root * root - behind, y, z} - image;
                sum += 2e-4 * root * std::exp(-dot(way, way) / (2 * variance)) /
                       std::pow(2 * pi * variance, 1.5);
              }
          peak = std::max(peak, 2 * absorbed * sum / steel.heat_capacity());
        }
      return peak;
    }

    double
    exact_depth(const double y, const double rise, const std::vector<Vec3> &images = {{}})
    {
      double molten = 0, solid = 85e-6;
      for (int i = 0; i < 10; ++i)
        (peak_rise(y, (molten + solid) / 2, images) > rise ? molten : solid) = (molten + solid) / 2;
      return molten > 0 ? (molten + solid) / 2 : 0;
    }

    /// The mean depth over the square from y = 0 on, for a track at @p y.
    double
    exact_mean(const double y, const double rise, const std::vector<Vec3> &images = {{}})
    {
      constexpr double step = 4e-6;
      double           sum  = 0;
      for (double at = std::max(y - 1e-4, 0.) + step / 2; at < y + 1e-4; at += step)
        sum += step * exact_depth(at - y, rise, images);
      return sum / side;
    }

    /// The square from the origin on, which a track along x crosses at @p y.
    struct Track
    {
      Track(Stack given, const double y)
        : stack(std::move(given))
        , strokes(cut_at_walls({{{0, length / speed, {-1e-3, y}, {length - 1e-3, y}, absorbed},
                                 {0, {}, absorbed, radius, 0, 0, speed}}},
                               stack,
                               0))
        , grids(strokes, steel, stack, 0, 0, 1)
      {}

      Square
      map(const GridLevels &levels, const double preheat = 300, const double fresh = 0) const
      {
        const InitialHeat heat =
          InitialHeat::sample(grids, strokes, 0, fresh, [&](const Vec3 &point, double) {
            return std::optional(point.z > stack.bounding_box().lower.z ? preheat : 300);
          });
        return map_few_squares({levels, heat, strokes}, {side, {0, 0, 1, 1}, 30e-6, 30e-6, 1})
          .at(0);
      }

      Stack               stack;
      std::vector<Stroke> strokes;
      GridLevels          grids;
    };
  } // namespace

  TEST(Coverage, AddsUpToTheAreaAndTheChords)
  {
    Dice dice;
    for (int trial = 0; trial < 100; ++trial)
      {
        // A star with a hole, or a rectangle whose edges lie on the lattice's lines.
        const bool is_aligned = trial % 4 == 0;
        Loop       star, hole;
        for (int corner = 0; corner < 9; ++corner)
          {
            star.push_back(turned({dice.real(3, 9)}, 2 * pi * corner / 9));
            hole.push_back(turned({dice.real(0.2, 2)}, -2 * pi * corner / 9));
          }
        const Outline outline(is_aligned ? std::vector<Loop>{{{-4, -8}, {8, -8}, {8, 3}, {-4, 3}}} :
                                           std::vector{star, hole});
        const Lattice lattice{1, turned({1}, is_aligned ? 0 : dice.real(0, 7))};

        double area = 0, east = 0, north = 0;
        for (int block = 0; block < 36; ++block)
          {
            const CellRange cells{block % 6 * 4 - 12, block / 6 * 4 - 12, 4, 4};
            const Coverage  coverage(outline, lattice, cells);
            for (int c = 0; c < 16; ++c)
              {
                area += coverage.area_of(c);
                const auto side_of = [&](const std::vector<float> &sides) {
                  return sides.empty() ? float(coverage.is_inside) : sides[c];
                };
                east += cells.i + c % 4 == 0 ? side_of(coverage.east) : 0;
                north += cells.j + c / 4 == 0 ? side_of(coverage.north) : 0;
              }
          }
        const auto chord = [&](const Vec3 &origin, const Vec3 &direction) {
          double sum = 0;
          for (const auto &[from, to] : outline.chords(origin, direction))
            sum += norm(to - from);
          return sum;
        };
        EXPECT_NEAR(area, outline.area(), 2e-3);
        EXPECT_NEAR(east, chord(lattice.point(1, 0), lattice.point(0, 1)), 2e-3);
        EXPECT_NEAR(north, chord(lattice.point(0, 1), lattice.point(1, 0)), 2e-3);
      }
  }

  TEST(Staircase, KeepsTheVolumeAndTheTop)
  {
    for (const char *const model : {"box", "cylinder", "quarter cutout", "butterfly"})
      {
        const auto  part  = part_of(model);
        const Stack stack = staircase(*part, 2e-6, part->top() - 1e-4, {});
        EXPECT_NEAR(stack.volume() / part->volume(), 1, 2e-3) << model;
        EXPECT_NEAR(stack.slabs().back().outline->area() / part->rim().area(), 1, 3e-3) << model;
      }
  }

  TEST(EnthalpyLaw, FollowsEachAlloyUpToItsLiquidus)
  {
    for (const char *const alloy : {"316L", "IN625", "IN718", "Ti-6Al-4V", "AlSi10Mg"})
      {
        Parameters parameters;
        Material::declare_parameters(parameters);
        parameters.set("Material/Model", alloy);
        const Material    material = Material::from(parameters);
        const EnthalpyLaw law(material);
        for (int step = 0; step <= 100; ++step)
          {
            const double temperature = 300 + (material.liquidus_temperature - 300) * step / 100;
            EXPECT_NEAR(law.rise(float(enthalpy_at(material, temperature))) - law.rise(0),
                        material.rise_of(temperature),
                        0.015 * law.liquidus)
              << alloy;
          }
      }
  }

  TEST(FusionMap, ConvergesToTheExactTrack)
  {
    const Track  track(Stack({slab(-3e-3, 0, -2e-3, 2e-3)}), side / 2);
    const Square coarse = track.map(track.grids), fine = track.map(track.grids.refined());
    const double deepest = exact_depth(0, 1430), mean = exact_mean(side / 2, 1430);
    EXPECT_NEAR(coarse.greatest_depth / deepest, 1, 0.03);
    EXPECT_NEAR(coarse.mean_depth / mean, 1, 0.04);
    EXPECT_NEAR(fine.greatest_depth / deepest, 1, 0.01);
    EXPECT_NEAR(fine.mean_depth / mean, 1, 0.015);
    EXPECT_NEAR(coarse.preheat, 300, 15);
  }

  TEST(FusionMap, AWallActsAsAMirror)
  {
    constexpr double        y = 60e-6;
    const std::vector<Vec3> images{{}, {0, -2 * y}};
    const Track             track(Stack({slab(-3e-3, 0, 0, 2e-3)}), y);
    const double            mean = exact_mean(y, 1430, images);
    EXPECT_GT(mean, 1.1 * exact_mean(y, 1430));
    EXPECT_NEAR(track.map(track.grids).mean_depth / mean, 1, 0.04);
  }

  TEST(FusionMap, AnUndersideActsAsAMirrorOrIsMeltedThrough)
  {
    const auto sheet = [](const double thickness) {
      const Track track(
        Stack({slab(-3e-3, -thickness, 1.5e-3, 2e-3), slab(-thickness, 0, -2e-3, 2e-3)}), side / 2);
      return track.map(track.grids.refined()).greatest_depth;
    };
    EXPECT_NEAR(
      sheet(85e-6) / exact_depth(0, 1430, {{}, {0, 0, 170e-6}, {0, 0, -170e-6}}), 1, 0.015);
    EXPECT_FLOAT_EQ(sheet(50e-6), 50e-6F);
  }

  TEST(FusionMap, StartsFromTheHeatOfTheBuild)
  {
    const Track  track(Stack({slab(-3e-3, 0, -2e-3, 2e-3)}), side / 2);
    const Square warm = track.map(track.grids, 900);
    EXPECT_NEAR(warm.greatest_depth / exact_depth(0, 830), 1, 0.03);
    EXPECT_NEAR(warm.mean_preheat, 900, 15);

    // A cold layer on a warm half-space follows an error function.
    constexpr double fresh = 40e-6, arrival = (1e-3 + side / 2) / speed;
    EXPECT_NEAR(track.map(track.grids, 900, fresh).mean_preheat,
                900 - 600 * std::erf(fresh / std::sqrt(4 * steel.diffusivity() * arrival)),
                20);
  }

  TEST(FusionMap, ALoneTrackHasTheExactSection)
  {
    double inside = 0, outside = 1e-4;
    for (int i = 0; i < 10; ++i)
      (peak_rise((inside + outside) / 2, 0, {{}}) > 1430 ? inside : outside) =
        (inside + outside) / 2;
    const PoolSection pool = lone_track({0, {}, absorbed, radius, 0, 0, speed}, steel);
    EXPECT_NEAR(pool.half_width / inside, 1, 0.04);
    EXPECT_NEAR(pool.depth / exact_depth(0, 1430), 1, 0.03);
  }

  TEST(DepthGauge, ReadsTheDepthOfASteadyPool)
  {
    const Track  track(Stack({slab(-1e-3, 0, -2e-3, 2e-3)}), 0);
    const double rise = steel.liquidus_temperature - 300, depth = exact_depth(0, rise);

    // The beam is at x = 0.4 mm. One gauge has all of the pool behind it, and one lies ahead.
    const double                  time = 1.4e-3 / speed;
    const std::vector<GaugeValue> values =
      read_gauges(track.grids.refined(),
                  {{}, false},
                  track.strokes,
                  {{{0, 0}, {4e-4, 0}, depth, depth, time, 5e-4},
                   {{0, 0}, {4e-4, 0}, depth, 1.2 * depth, time, 5e-4},
                   {{5.5e-4, 0}, {5.5e-4, 0}, 0, depth, time, 0}});
    EXPECT_NEAR(values[0].melted_depth / depth, 1, 0.01);
    EXPECT_NEAR(values[0].melting_share, 1, 0.015);
    EXPECT_NEAR(values[0].y, 0, 0.1 * depth);
    EXPECT_NEAR(values[1].melting_share, peak_rise(0, 1.2 * depth, {{}}) / rise, 0.015);
    EXPECT_EQ(values[2].melted_depth, 0);
  }
} // namespace saiga
