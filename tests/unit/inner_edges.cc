#include <saiga/geometry/inner_edges.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    Slab
    slab(const double bottom, const double top, Loop loop, const double turn = 0)
    {
      for (Vec3 &p : loop)
        p = {std::cos(turn) * p.x - std::sin(turn) * p.y,
             std::sin(turn) * p.x + std::cos(turn) * p.y};
      return {bottom, top, std::make_shared<const Outline>(std::vector<Loop>{std::move(loop)})};
    }

    Loop
    rectangle(const double width)
    {
      return {{0, 0}, {width, 0}, {width, 1}, {0, 1}};
    }

    std::vector<InnerEdge>
    edges_of(const Part &part)
    {
      return InnerEdges(part).in(part.bounding_box(), 0.1, 0.01);
    }

    /// The integral of the angle along the edges.
    double
    total_turn(const std::vector<InnerEdge> &edges)
    {
      double sum = 0;
      for (const InnerEdge &edge : edges)
        sum += edge.length * edge.angle;
      return sum;
    }
  } // namespace

  TEST(InnerEdges, AConvexPartHasNone)
  {
    for (const char *model : {"box", "cylinder"})
      EXPECT_FALSE(InnerEdges(*part_of(model)).has_any(1e-4, 1e-6));
    EXPECT_TRUE(edges_of(Part(Stack({slab(0, 1, rectangle(2), 0.4)}), "a block")).empty());
  }

  TEST(InnerEdges, TheRootOfASlotTurnsByHalfATurnHoweverItIsRounded)
  {
    Dice dice;
    for (const int n : {2, 4, 12})
      {
        Loop loop{{0, 0}, {2, 0}, {2, 2}};
        for (int k = 0; k < n; ++k)
          loop.push_back(
            {1 + 0.02 * std::cos(pi * k / (n - 1)), 1 - 0.02 * std::sin(pi * k / (n - 1))});
        loop.insert(loop.begin() + 3, {1.02, 2});
        loop.insert(loop.end(), {{0.98, 2}, {0, 2}});
        const Part part(Stack({slab(0, 0.5, loop, dice.real(0, 2 * pi))}), "a slot");
        const std::vector<InnerEdge> edges = edges_of(part);
        EXPECT_NEAR(total_turn(edges), 0.5 * pi, 1e-9);
        for (const InnerEdge &edge : edges)
          EXPECT_TRUE(borders_gap(part, edge, 0.4));
      }
  }

  TEST(InnerEdges, EachStepOfAStairIsOne)
  {
    Dice dice;
    for (const double growth : {0.05, -0.05})
      {
        const double      turn = dice.real(0, 2 * pi);
        std::vector<Slab> slabs;
        slabs.reserve(6);
        for (int k = 0; k < 6; ++k)
          slabs.push_back(slab(0.05 * k, 0.05 * (k + 1), rectangle(1 + growth * k), turn));
        const Part                   part(Stack(slabs), "a stair");
        const std::vector<InnerEdge> edges = edges_of(part);
        EXPECT_NEAR(total_turn(edges), 5 * pi / 2, 1e-6);
        for (const InnerEdge &edge : edges)
          {
            EXPECT_FALSE(part.locate(edge.point + 0.01 * edge.outward, 1e-6));
            EXPECT_TRUE(part.locate(edge.point - 0.01 * edge.outward, 1e-6));
            EXPECT_FALSE(borders_gap(part, edge, 0.4));
            EXPECT_LE(edge.size, 0.05 + 1e-9);
          }
      }
  }
} // namespace saiga
