#include <saiga/base/error.h>
#include <saiga/commands/commands.h>
#include <saiga/geometry/files/cli_file.h>
#include <saiga/geometry/files/spline_files.h>
#include <saiga/geometry/trimming.h>
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/scan_table.h>
#include <saiga/space/cut_quadrature.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    Part
    read_part(const std::string &text, const double height = 0)
    {
      TextFile file("part", text);
      return Part(make_patches(read_spline_file(file), 1, height));
    }

    /// Damaged texts must be read or refused with their name, and nothing else.
    template <typename Read>
    void
    survives_damage(const std::string &good, const Read &read)
    {
      Dice dice;
      read(good);
      const std::vector<std::string> junk{
        "", "-1", "nan", "1e300", "99999999999", "\n", ",", "<", "x", "0"};
      int refused = 0;
      testing::internal::CaptureStderr(); // the warnings
      for (int trial = 0; trial < 300; ++trial)
        try
          {
            std::string text = good;
            const int   at   = dice.whole(0, int(text.size()) - 1);
            read(trial % 4 == 0 ? text.substr(0, at) :
                                  text.replace(at, dice.whole(0, 3), junk[dice.whole(0, 9)]));
          }
        catch (const InputError &error)
          {
            ++refused;
            EXPECT_EQ(std::string(error.what()).find("part"), 0) << error.what();
          }
      testing::internal::GetCapturedStderr();
      EXPECT_GT(refused, 50);
    }

    Stack
    random_stack(Dice &dice)
    {
      std::vector<Slab> slabs;
      for (int layer = 0; layer < 4; ++layer)
        {
          Loop star, hole;
          for (int i = 0; i < 12; ++i)
            {
              const Vec3 ray{std::cos(pi * i / 6), std::sin(pi * i / 6)};
              star.push_back(dice.real(0.4, 1) * ray);
              hole.insert(hole.begin(), dice.real(0.1, 0.3) * ray);
            }
          slabs.push_back({0.25 * layer,
                           0.25 * (layer + 1),
                           std::make_shared<const Outline>(std::vector{star, hole})});
        }
      return Stack(slabs);
    }
  } // namespace

  TEST(Models, HaveTheirExactVolumes)
  {
    EXPECT_NEAR(1e9 * part_of("quarter cutout")->volume(), 8 - pi / 2, 1e-10);
    EXPECT_NEAR(1e9 * part_of("cylinder")->volume(), pi, 1e-9);
    EXPECT_NEAR(1e9 * part_of("cylinder")->up_to(3e-4).volume(), 0.3 * pi, 1e-9);
  }

  TEST(Butterfly, HasAPositiveJacobianAndSectionsThatVaryNonlinearly)
  {
    Dice       dice;
    const auto part = part_of("butterfly");
    for (const Patch &patch : part->patches())
      for (int trial = 0; trial < 500; ++trial)
        EXPECT_GT(
          determinant(patch.shape.evaluate(trial < 8 ? unit_corner(trial) : dice.point()).jacobian),
          0);
    EXPECT_LT(part->section(0.8e-3).area(),
              0.95 * std::min(part->section(1e-5).area(), part->rim().area()));
  }

  TEST(SplineFiles, GiveThePartBackInAnyHandednessAndOrder)
  {
    Dice dice;
    for (int trial = 0; trial < 10; ++trial)
      {
        std::vector<Patch> patches = part_of("cylinder")->patches();
        for (Patch &patch : patches)
          patch.shape =
            patch.shape.reversed(dice.whole(0, 2)).swapped(dice.whole(0, 2), dice.whole(0, 2));
        std::shuffle(patches.begin(), patches.end(), dice.engine);
        const Part part = read_part(write_gismo_xml(patches));
        EXPECT_NEAR(1e9 * part.volume(), pi, 1e-9);
        EXPECT_EQ(part.rim().loops().size(), 1);
        EXPECT_NEAR(1e6 * part.rim().area(), pi, 1e-3);
      }
  }

  TEST(GismoXml, FollowsItsAttributesAndItsListOfPatches)
  {
    const auto rectangle = [](const int id, const std::string &coefs) {
      return fmt::format(R"(<Geometry type="TensorBSpline2" id="{}">
        <KnotVector degree="1" mode="uniform" csize="3"/><KnotVector degree="1">0 0 1 1</KnotVector>
        <coefs geoDim="2" {}</coefs></Geometry>)",
                         id,
                         coefs);
    };
    const std::string small = rectangle(4, ">0 0 1 0 2 0 0 1 1 1 2 1"),
                      large = rectangle(7, R"(order="coordinates">5 6 8 5 6 8 0 0 0 2 2 2)");
    const auto volume       = [&](const std::string &type, const std::string &ids) {
      return read_part(
               fmt::format(
                 R"(<xml>{}{}<MultiPatch><patches type="{}">{}</patches></MultiPatch></xml>)",
                 small,
                 large,
                 type,
                 ids),
               1)
        .volume();
    };
    EXPECT_NEAR(volume("id_index", "4"), 2, 1e-12);
    EXPECT_NEAR(volume("id_range", "7 7"), 6, 1e-12);
    EXPECT_NEAR(volume("id_range", "0 1"), 8, 1e-12);
    EXPECT_EQ(read_gismo_xml({"part", small})[0].knots[0].knots(),
              std::vector<double>({0, 0, 0.5, 1, 1}));
    EXPECT_THROW(read_part(rectangle(0, R"(format="b64float64">0 0 1 0 2 0 0 1 1 1 2 1)"), 1),
                 InputError);
  }

  TEST(Cli, CommentsMaySpanLinesButHideNoCommandThere)
  {
    const auto layers = read_cli(
      "$$HEADERSTART\n$$UNITS/1 // in mm,\nnot inches //\n$$HEADEREND // open\n$$LAYER/1\n// $$LAYER/2 //$$LAYER/3\n$$GEOMETRYEND",
      "part");
    ASSERT_EQ(layers.size(), 2);
    EXPECT_DOUBLE_EQ(layers[0].z, 1e-3);
    EXPECT_DOUBLE_EQ(layers[1].z, 3e-3);
  }

  TEST(Readers, SurviveDamage)
  {
    survives_damage(write_gismo_xml(part_of("quarter cutout")->patches()),
                    [](const std::string &text) { read_part(text); });
    survives_damage("2 2 1 0 1\nPATCH 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\n",
                    [](const std::string &text) { read_part(text, 1); });
    survives_damage(
      "$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$LAYERS/1\n$$HEADEREND\n$$LAYER/1\n$$POLYLINE/1,1,3,0,0,1,0,0,1\n$$HATCHES/1,1,0,0,1,1\n$$GEOMETRYEND",
      [](const std::string &text) { read_cli(text, "part"); });
    survives_damage("time_s,x_m,y_m,power_W\n0,0,0,10\n1,1,0,20\n2,1,1,0\n",
                    [](const std::string &text) {
                      TextFile file("part", text);
                      path_from_rows(read_scan_table(file));
                    });
    survives_damage(
      "Number of path segments\n2\nMode x y z pmod param\n1 0 0 0 0 1e-6\n0 0.002 0 0 1 0.8\n",
      [](const std::string &text) {
        TextFile                file("part", text);
        static const Parameters parameters = default_parameters();
        read_scan_text(file, parameters, [] { return 100.; });
      });
  }

  TEST(Outline, InsetKeepsItsDistanceAtCornersAndNecks)
  {
    Dice dice;
    for (int trial = 0; trial < 20; ++trial)
      {
        const Outline outline = *random_stack(dice).slabs()[0].outline, inset = outline.inset(0.08);
        ASSERT_FALSE(inset.edges().empty());
        for (const auto &[from, to] : inset.edges())
          {
            EXPECT_TRUE(outline.contains(between(from, to, 0.5)));
            EXPECT_NEAR(outline.nearest_edge(between(from, to, 0.5)).distance, 0.08, 2e-4);
          }
      }
  }

  TEST(CutCells, SatisfyTheDivergenceTheorem)
  {
    // The field (x y, y², (z - 1) z) has no flux through the top or the bottom.
    Dice dice;
    for (int trial = 0; trial < 10; ++trial)
      {
        const Stack stack = random_stack(dice);
        const int   n     = dice.whole(1, 8);
        const Box   grid{{-1.01, -1.01, 0}, {1.01, 1.01, 1}};
        double      volume = 0, divergence = 0, flux = 0;
        for_each_index({}, {n, n, n}, [&](const Triple &i) {
          const Vec3 corner{1. * i[0], 1. * i[1], 1. * i[2]};
          const Box  cell = grid.at(Box{corner / n, (corner + Vec3{1, 1, 1}) / n});
          for (const Chunk &chunk : chunks_in(stack, cell))
            {
              const std::vector<double> weights = fitted_weights(chunk.prisms, cell, 2);
              for (int q = 0; q < 8; ++q)
                {
                  const Vec3 x = cell.at(Vec3{0.5, 0.5, 0.5} +
                                         (unit_corner(q) - Vec3{0.5, 0.5, 0.5}) / std::sqrt(3.));
                  volume += weights[q];
                  divergence += weights[q] * (3 * x.y + 2 * x.z - 1);
                }
              for (const auto &[unit, x, area, measure] :
                   cut_walls(chunk, cell, 1, [](double) { return 2; }).points)
                flux += dot(area, {x.x * x.y, x.y * x.y, (x.z - 1) * x.z});
            }
        });
        EXPECT_NEAR(volume, stack.volume(), 1e-6);
        EXPECT_NEAR(flux, divergence, 1e-6);
      }
  }
} // namespace saiga
