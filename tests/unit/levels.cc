// The parts of the levels and their windows, on a box with one short track near a wall.
#include <saiga/windows/loads/heat_inside.h>
#include <saiga/windows/loads/wall_load.h>
#include <saiga/windows/time_stepping/energy_balance.h>
#include <saiga/windows/time_stepping/local_solution.h>

#include <numeric>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    const Material metal;
    const Laser    laser{100, 1, 0.5, 3e-5, 1e-5};

    ScanPath
    track_on(const Part &part)
    {
      ScanPath    path;
      PathBuilder pen(path.beams.emplace_back(Beam{{}, "the track"}), {8e-5, 5e-4, part.top()});
      pen.go_at_speed({8e-5, 9e-4, part.top()}, 1, 100);
      path.beams[0].spot_radius = laser.spot_radius;
      path.layers               = {{0, part.top()}};
      path.duration             = 4e-4;
      return path;
    }

    struct Build
    {
      explicit Build(const Discretization &discretization = {})
        : hierarchy({*part, path, laser, metal, discretization},
                    even_grid(*part, discretization, 4e-4))
      {}

      /// One pulse of 1 mJ at time 0, so far from the wall x = 0.
      RecentSources
      pulse(const double x) const
      {
        return {{{{{0, {x, 1e-3, part->top()}, 1e-3, 3e-5}, {}, 1, 1}}, metal, 1},
                metal,
                {part->top()},
                walls,
                0,
                {24}};
      }

      const std::shared_ptr<const Part>         part = part_of("box");
      const std::shared_ptr<const WallDistance> walls =
        std::make_shared<const WallDistance>(*part, 1e-6);
      const ScanPath  path = track_on(*part);
      const Hierarchy hierarchy;
    };

    /// Of a pulse's heat, in a half-space.
    double
    share_beyond(const double distance, const double time)
    {
      return std::erfc(distance / std::sqrt(4 * metal.diffusivity() * time + 3e-5 * 3e-5 / 2)) / 2;
    }
  } // namespace

  TEST(WallLoad, ReturnsTheHeatThatCrossesTheWallInEvenAndUnevenSteps)
  {
    const Build build;
    const auto  whole = build.hierarchy.whole(0);
    for (const StepGrid &steps : {StepGrid{0, 2e-4, 5},
                                  {0, 1e-5, 3, {0, 1e-5, 3e-4, 1e-3}},
                                  {2e-3, 1e-5, 3, {2e-3, 2.01e-3, 2.2e-3, 2.5e-3}}})
      {
        const Dense<float> loads = wall_loads(*whole, build.pulse(1e-4), steps, false);
        for (int step = 0; step < steps.count; ++step)
          {
            const float *const row = loads[2 * std::size_t(step)];
            EXPECT_NEAR(std::accumulate(row, row + loads.columns(), 0.) * metal.heat_capacity() *
                          std::pow(whole->dofs->unit, 3) / 1e-3,
                        share_beyond(1e-4, steps.time(step + 1)) -
                          share_beyond(1e-4, steps.time(step)),
                        5e-4);
          }
      }
  }

  TEST(HeatInside, FollowsTheErrorFunction)
  {
    const Build build;
    for (const double time : {0., 1e-4, 1e-3})
      for (const double x : {0., 2e-5, 2e-4})
        EXPECT_NEAR(heat_inside(*build.hierarchy.whole(0), build.pulse(x), time, 1) / 1e-3,
                    1 - share_beyond(x, time),
                    3e-5);
  }

  TEST(EnergyBalance, ClosesAndFailsIfTheWallLoadIsSpoilt)
  {
    const Build  build;
    CoarseSolver coarse_solver(build.hierarchy);
    coarse_solver.step_at(1e-3);
    const Energy energy =
      close_balance(build.hierarchy, coarse_solver, 1e-3, [&] { return build.walls; });
    EXPECT_NEAR(energy.absorbed, 100 * laser.absorptivity * 4e-4, 1e-12);
    EXPECT_LT(std::abs(energy.imbalance(0)), 3e-4);

    // With the walls of another part, the pulses seem too far from ours to load them.
    const Part wide(Stack({{0,
                            build.part->top(),
                            std::make_shared<const Outline>(
                              std::vector<Loop>{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}})}}),
                    "wide");
    EXPECT_GT(close_balance(build.hierarchy,
                            coarse_solver,
                            1e-3,
                            [&] { return std::make_shared<const WallDistance>(wide, 1e-3); })
                .imbalance(0),
              0.1);
  }

  TEST(CoarseMesh, HasTheFunctionsOfTheLevelOnCurvedCells)
  {
    Dice       dice;
    const auto part = part_of("cylinder");
    for (const Discretization &discretization :
         {Discretization{Basis::spline, 3}, {Basis::lagrange, 2}})
      {
        const Levels levels(*part, discretization, even_grid(*part, discretization, 4e-4), 4e-4);
        const CoarseMesh mesh(levels);
        const Address    cell{dice.whole(0, part->topology().n_patches() - 1), 0, {0, 0, 1}};
        const CellRule   rule{unit_cube, {2, 3, 4}};
        const auto       tables = mesh.tables(cell, rule);
        NodeValues       field;
        std::generate(field.begin(), field.end(), [&] { return dice.real(-1, 1); });
        std::size_t q = 0;
        for_each_index({}, rule.counts, [&](const Triple &i) {
          const auto [value, gradient] = levels.element(cell).field(
            field, {rule.points(0)[i[0]].x, rule.points(1)[i[1]].x, rule.points(2)[i[2]].x});
          const auto sum = [&](const double *row) {
            return std::inner_product(row, row + levels.element(cell).n_nodes(), field.begin(), 0.);
          };
          EXPECT_NEAR(sum(tables->values[q]), value, 1e-12);
          // The mapping interpolates the rational patch.
          for (int d = 0; d < 3; ++d)
            EXPECT_NEAR(sum(tables->gradients[3 * q + d]) / levels.size(0),
                        gradient[d],
                        1e-3 * norm(gradient));
          ++q;
        });
      }
  }

  TEST(Prolongation, GivesAWindowTheFieldOfItsParent)
  {
    Dice dice;
    for (const Discretization &discretization :
         {Discretization{Basis::spline, 3}, {Basis::lagrange, 2}})
      {
        const Build      build(discretization);
        const Hierarchy &levels = build.hierarchy;
        const Location   place{0, {0.1, 0.5, 0.95}};
        const auto       parent = levels.whole(0),
                   child        = levels.window(levels.tiles(*levels.built(0)).at(1, place), 0, 0);
        Dense<float> coarse(parent->dofs->n_nodes(), 1);
        for (std::size_t node = 0; node < coarse.rows(); ++node)
          coarse[node][0] = float(dice.real(-1, 1));
        const Dense<float> fine = prolongation(*child->layout, *parent->layout).times(coarse);

        const auto value =
          [](const WindowDoFs &layout, const Dense<float> &field, const Location &at) {
            const CellPoint point = layout.locate(at).value();
            NodeValues      nodes;
            for (int a = 0; a < layout.nodes_per_cell(); ++a)
              nodes[a] = field[layout.nodes(point.cell)[a]][0];
            return layout.element(point.cell).unit_field(nodes, point.unit).value;
          };
        for (int trial = 0; trial < 50; ++trial)
          {
            const Location near{0, place.u + 0.04 * dice.point()};
            EXPECT_NEAR(
              value(*child->layout, fine, near), value(*parent->layout, coarse, near), 1e-5);
          }
      }
  }

  TEST(ThetaScheme, LetsTheSlowestModeDecayAtItsRate)
  {
    const Build  build;
    const auto   whole    = build.hierarchy.whole(0);
    const double rate     = metal.diffusivity() * std::pow(pi / (2 * build.part->top()), 2),
                 step     = 0.02 / rate;
    const auto heat_after = [&](const int n_steps) {
      ThetaScheme scheme(*whole, 0.5, build.hierarchy.scaled(step, 0), nullptr, 1);
      scheme.start_with(whole->volumes, 0);
      LayerInterval interval{whole->layout, 0, 0, n_steps};
      Dense<float>  means;
      scheme.march({0, step, n_steps},
                   Dense<float>(2 * std::size_t(n_steps), whole->dofs->n_free()),
                   interval,
                   means);
      const std::vector<float> moments = scheme.moments();
      return std::accumulate(moments.begin(), moments.end(), 0.);
    };
    EXPECT_NEAR(heat_after(150) / heat_after(100), std::exp(-1.), 1e-4);
  }
} // namespace saiga
