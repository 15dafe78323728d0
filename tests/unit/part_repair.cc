#include <saiga/base/error.h>

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <tuple>
#include <utility>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    using Facet = std::array<Vec3, 3>;

    /// A polyline with its direction in a CLI file.
    using Polyline = std::pair<int, std::vector<Vec3>>;

    Part
    part_in(const std::string &text)
    {
      const std::string name = fmt::format("{}part_{}", testing::TempDir(), getpid());
      std::ofstream(name) << text;
      Parameters parameters;
      declare_geometry_parameters(parameters);
      parameters.set("Geometry/Model", "slices");
      parameters.set("Geometry/Slices/Name", name);
      parameters.set("Geometry/Slices/Layer thickness", "3.3333333e-4");

      struct Tidy
      {
        const std::string &name;

        ~Tidy()
        {
          testing::internal::GetCapturedStderr(); // the warnings
          std::remove(name.c_str());
        }
      } tidy{name};

      testing::internal::CaptureStderr();
      return make_part(parameters);
    }

    /// A grid of millimetre cells, some of them solid, which is turned and moved. Its bodies and
    /// holes touch each other along edges and at corners.
    class Cells
    {
    public:
      static constexpr int n = 5;

      explicit Cells(Dice &dice)
        : angle(dice.whole(0, 1) * dice.real(0, pi))
        , shift{dice.real(-9, 9), dice.real(-9, 9)}
      {
        for (int cell = 0; cell < n * n; ++cell)
          solid.push_back(cell == 0 || dice.real() < 0.7);
      }

      bool
      is_solid(const int i, const int j) const
      {
        return i >= 0 && j >= 0 && i < n && j < n && solid[i + n * j];
      }

      Vec3
      at(const double x, const double y, const double z = 0) const
      {
        return shift + Vec3{x * std::cos(angle) - y * std::sin(angle),
                            x * std::sin(angle) + y * std::cos(angle),
                            z};
      }

      /// A prism of height 1. With @p are_apart each cell is a body of its own.
      std::vector<Facet>
      facets(const bool are_apart) const
      {
        std::vector<Facet> all;
        const auto         add = [&](const Vec3 &a, const Vec3 &b, const Vec3 &c, const Vec3 &d) {
          all.insert(all.end(), {{a, b, c}, {a, c, d}});
        };
        const int x[] = {0, 1, 1, 0, 0}, y[] = {0, 0, 1, 1, 0};
        for (int cell = 0; cell < n * n; ++cell)
          if (const int i = cell % n, j = cell / n; is_solid(i, j))
            {
              const auto corner = [&](const int c, const double z) {
                return at(i + x[c], j + y[c], z);
              };
              add(corner(3, 0), corner(2, 0), corner(1, 0), corner(0, 0));
              add(corner(0, 1), corner(1, 1), corner(2, 1), corner(3, 1));
              for (int c = 0; c < 4; ++c)
                if (are_apart || !is_solid(i + y[c + 1] - y[c], j - x[c + 1] + x[c]))
                  add(corner(c, 0), corner(c + 1, 0), corner(c + 1, 1), corner(c, 1));
            }
        return all;
      }

      /// Adds a second set of cells in the same grid, and its facets to @p all.
      void
      overlay(Dice &dice, std::vector<Facet> &all)
      {
        Cells other(dice);
        std::tie(other.angle, other.shift) = std::pair(angle, shift);
        for (const Facet &facet : other.facets(false))
          all.push_back(facet);
        for (int cell = 0; cell < n * n; ++cell)
          solid[cell] = solid[cell] || other.solid[cell];
      }

      /// Each layer must have the cells' points, their area, and no wall between two of them.
      void
      expect_in(const Part &part) const
      {
        double area = 0, rim = 0;
        for (int i = -1; i < n; ++i)
          for (int j = -1; j < n; ++j)
            {
              area += int(is_solid(i, j));
              rim += int(is_solid(i, j) != is_solid(i + 1, j)) +
                     int(is_solid(i, j) != is_solid(i, j + 1));
              for (const Slab &slab : part.stack()->slabs())
                EXPECT_EQ(slab.outline->contains(1e-3 * at(i + 0.4, j + 0.3)), is_solid(i, j));
            }
        EXPECT_NEAR(1e9 * part.volume(), area, 1e-4);
        for (const Slab &slab : part.stack()->slabs())
          {
            double length = 0;
            for (const auto &[from, to] : slab.outline->edges())
              length += 1e3 * norm(to - from);
            EXPECT_NEAR(length, rim, 1e-2);
          }
      }

    private:
      double            angle;
      Vec3              shift;
      std::vector<bool> solid;
    };

    std::string
    stl_of(const std::vector<Facet> &facets)
    {
      std::string text = "solid\n";
      for (const Facet &facet : facets)
        {
          text += "facet normal 0 0 0\nouter loop\n";
          for (const Vec3 &x : facet)
            text += fmt::format("vertex {:.9f} {:.9f} {:.9f}\n", x.x, x.y, x.z);
          text += "endloop\nendfacet\n";
        }
      return text + "endsolid\n";
    }

    std::string
    cli_of(const std::vector<Polyline> &polylines)
    {
      std::string text = "$$HEADERSTART\n$$UNITS/1\n$$HEADEREND\n$$LAYER/1\n";
      for (const auto &[direction, points] : polylines)
        {
          text += fmt::format("$$POLYLINE/1,{},{}", direction, points.size());
          for (const Vec3 &x : points)
            text += fmt::format(",{},{}", x.x, x.y);
          text += "\n";
        }
      return text + "$$GEOMETRYEND\n";
    }

    /// Repeats some items and splits others, any number of times, and then shuffles them.
    template <typename Item, typename Split>
    std::vector<Item>
    disturbed(std::vector<Item> items, Dice &dice, const Split &split, const double repeats = 0.4)
    {
      for (int step = dice.whole(0, 2 * int(items.size()) + 10); step > 0; --step)
        {
          Item &item = items[dice.whole(0, int(items.size()) - 1)];
          items.push_back(dice.real() < repeats ? Item(item) : split(item));
        }
      std::shuffle(items.begin(), items.end(), dice.engine);
      return items;
    }

    /// Only one facet of an edge is split, which leaves a corner on its neighbour's side.
    auto
    halving(Dice &dice)
    {
      return [&dice](Facet &facet) {
        std::rotate(facet.begin(), facet.begin() + dice.whole(0, 2), facet.end());
        const Vec3 middle = between(facet[0], facet[1], dice.real(0.2, 0.8));
        return Facet{middle, std::exchange(facet[1], middle), facet[2]};
      };
    }

    /// A star around @p center that keeps between 0.7 and 1 times @p radius.
    std::vector<Vec3>
    star(Dice &dice, const Vec3 &center, const double radius)
    {
      std::vector<Vec3> points;
      points.reserve(13);
      for (int i = 0; i < 12; ++i)
        points.push_back(center + dice.real(0.75, 1) * radius *
                                    Vec3{std::cos(pi * i / 6), std::sin(pi * i / 6)});
      points.push_back(points[0]);
      return points;
    }
  } // namespace

  TEST(PartRepair, FacetsMayBeReorderedRepeatedAndSplit)
  {
    Dice dice;
    for (int trial = 0; trial < 150; ++trial)
      {
        SCOPED_TRACE(trial);
        const Cells cells(dice);
        cells.expect_in(
          part_in(stl_of(disturbed(cells.facets(trial % 3 == 0), dice, halving(dice)))));
      }
  }

  TEST(PartRepair, BodiesMayOverlapAndShareFaces)
  {
    Dice dice;
    for (int trial = 0; trial < 60; ++trial)
      {
        SCOPED_TRACE(trial);
        Cells              cells(dice);
        std::vector<Facet> facets = cells.facets(false);
        cells.overlay(dice, facets);
        // Among many repeats, a wall that is repeated could not be told from one that is shared.
        cells.expect_in(part_in(stl_of(disturbed(facets, dice, halving(dice), 0))));
      }
  }

  TEST(PartRepair, SomeFacetsMayFaceInward)
  {
    Dice dice;
    for (int trial = 0; trial < 60; ++trial)
      {
        SCOPED_TRACE(trial);
        const Cells        cells(dice);
        std::vector<Facet> facets = cells.facets(false);
        for (Facet &facet : facets)
          if (dice.real() < 0.15)
            std::swap(facet[0], facet[1]);
        std::shuffle(facets.begin(), facets.end(), dice.engine);
        cells.expect_in(part_in(stl_of(facets)));
      }
  }

  TEST(PartRepair, ContoursMayBeReorderedRepeatedAndSplit)
  {
    Dice dice;
    for (int trial = 0; trial < 150; ++trial)
      {
        SCOPED_TRACE(trial);
        // A body with a second border pass and a hole with an island, two that overlap, and a wall.
        std::vector<Polyline> clean{{1, star(dice, {}, 4)},
                                    {0, star(dice, {}, 2)},
                                    {1, star(dice, {}, 1)},
                                    {1, {{5, 0}, {7, 0}, {7, 2}, {5, 2}, {5, 0}}},
                                    {1, {{6, 1}, {8, 1}, {8, 3}, {6, 3}, {6, 1}}},
                                    {2, {{5, -1}, {7, -1}, {7, -3}}}};
        std::reverse(clean[1].second.begin(), clean[1].second.end());
        double area = 7 + 4 * 0.1;
        for (int c = 0; c < 3; ++c)
          area += signed_area(clean[c].second);
        clean.push_back(clean[0]);
        for (Vec3 &x : clean.back().second)
          x = 0.98 * x;

        // At a corner, or within an edge.
        const auto split = [&](Polyline &polyline) {
          std::vector<Vec3> &points = polyline.second;
          const int          at     = dice.whole(1, int(points.size()) - 1);
          if (at + 1 == int(points.size()) || dice.real() < 0.5)
            points.insert(points.begin() + at,
                          between(points[at - 1], points[at], dice.real(0.2, 0.8)));
          Polyline rest{polyline.first, {points.begin() + at, points.end()}};
          points.resize(at + 1);
          return rest;
        };
        EXPECT_NEAR(1e9 * part_in(cli_of(disturbed(clean, dice, split))).volume(), area, 1e-4);
      }
  }
} // namespace saiga
