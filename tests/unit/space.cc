#include <saiga/algebra/cholesky.h>
#include <saiga/algebra/matrices.h>
#include <saiga/analytic/pulse_sum.h>
#include <saiga/correction/assembly.h>
#include <saiga/simulation/correction.h>
#include <saiga/space/mesh_plan.h>
#include <saiga/space/planners.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    const Material metal;

    /// Constant properties and the default conditions, with no path of its own.
    const Problem &
    plain_problem()
    {
      static const ScanPath path;
      static const Problem  problem({*part_of("box"), path, Laser(), metal, Discretization()},
                                   Forcing::none());
      return problem;
    }

    CellTree
    even_cells(const Part &part, const Basis basis, const int degree, const int n)
    {
      return cut_lines(part, {basis, degree}, [&](int, double) { return n; });
    }

    CellTree
    refined_at_random(CellTree tree, Dice &dice)
    {
      const Vec3 focus = dice.point();
      for (int level = 0; level < 3; ++level)
        {
          tree.refine(tree.leaf_at(0, focus));
          tree.refine(tree.leaves()[dice.whole(0, int(tree.n_leaves()) - 1)]);
        }
      return tree;
    }

    /// A wide pulse in the cut-out. If T̂ starts as its negative, it stays so: the part remains at
    /// the platform temperature. That is a smooth exact solution with every boundary term at work.
    struct Manufactured
    {
      Manufactured(const Basis basis, const int degree, const int n)
        : space(
            std::make_shared<const Space>(part, even_cells(*part, basis, degree, n), basis, degree))
      {}

      std::vector<double>
      solve(const int steps, const double theta = 0.5) const
      {
        Correction correction(space, WallSurvey(*part, {}, pulse.spot_radius), plain_problem(), {});
        const RecentSources young({{{pulse, {}, 1, 1}}, metal, 1},
                                  metal,
                                  Platform::far_below(),
                                  std::make_shared<const WallDistance>(*part, 1e-6),
                                  0,
                                  {2 * reach_exponent, 0.1, part->top() - part->bottom()});
        Gaussians           start;
        append_fields({pulse}, metal, 0, -1, start);
        if (space->basis_kind() == Basis::simplex)
          correction.state.values = interpolant();
        else
          correction.project(correction.field(), start);
        for (int s = 0; s < steps; ++s)
          correction.advance({{end * s / steps, end * (s + 1) / steps, end / steps, theta}}, young);
        return correction.field().coefficients;
      }

      std::vector<double>
      interpolant() const
      {
        std::vector<double> values(space->n_dofs());
        for (int cell = 0; cell < space->n_cells(); ++cell)
          for (int corner = 0; corner < 8; ++corner)
            values[space->basis().terms(space->basis().nodes(cell)[corner])[0].dof] =
              -PulseSum({pulse}, metal)
                 .at(space->element(cell).map(unit_corner(corner)).position, 0)
                 .value;
        return values;
      }

      template <typename Exact>
      double
      l2_distance(const std::vector<double> &found, const Exact &exact) const
      {
        double sum = 0;
        for (int cell = 0; cell < space->n_cells(); ++cell)
          for (const VolumePoint &q : volume_points(*space, cell, unit_cube, space->degree() + 2))
            sum += q.volume * std::pow(space->evaluate(found, {cell, q.unit}).value -
                                         exact(CellPoint{cell, q.unit}, q.position),
                                       2);
        return std::sqrt(sum);
      }

      double
      error(const int steps) const
      {
        const PulseSum sum({pulse}, metal);
        return l2_distance(solve(steps),
                           [&](const CellPoint &, const Vec3 &x) { return -sum.at(x, end).value; });
      }

      const Pulse                  pulse{0, {1.6e-3, 0.3e-3, 2e-3}, 1, 2.4e-3};
      const double                 end  = 0.01;
      std::shared_ptr<const Part>  part = part_of("quarter cutout");
      std::shared_ptr<const Space> space;
    };
  } // namespace

  TEST(Manufactured, ConvergesAtOrderDegreePlusOne)
  {
    for (const auto &[basis, degree, n] : {std::tuple(Basis::spline, 1, 8),
                                           {Basis::spline, 2, 6},
                                           {Basis::spline, 3, 6},
                                           {Basis::spline, 4, 6},
                                           {Basis::lagrange, 2, 4},
                                           {Basis::simplex, 1, 8}})
      {
        const double coarse = Manufactured(basis, degree, n).error(100),
                     fine   = Manufactured(basis, degree, 2 * n).error(100);
        EXPECT_GT(std::log2(coarse / fine), degree + 0.75)
          << "basis " << int(basis) << ", degree " << degree << ": " << coarse << ", " << fine;
      }
  }

  TEST(Manufactured, ConvergesAtTheOrderOfTheThetaScheme)
  {
    const Manufactured        problem(Basis::spline, 3, 4);
    const std::vector<double> limit = problem.solve(2048);
    const auto                error = [&](const int steps, const double theta) {
      return problem.l2_distance(problem.solve(steps, theta),
                                 [&](const CellPoint &point, const Vec3 &) {
                                   return problem.space->evaluate(limit, point).value;
                                 });
    };
    EXPECT_NEAR(std::log2(error(16, 0.5) / error(32, 0.5)), 2, 0.1);
    EXPECT_NEAR(std::log2(error(16, 1) / error(32, 1)), 1, 0.1);
  }

  TEST(Mapping, GivesTheVolumeOfThePapersPart)
  {
    const Manufactured problem(Basis::spline, 3, 6);
    const Matrices     matrices    = assemble(*problem.space, WallSurvey(*problem.part, {}, 1e-3));
    const std::vector<double> sums = matrices.row_sums(matrices.mass);
    EXPECT_NEAR(1e9 * std::accumulate(sums.begin(), sums.end(), 0.), 8 - pi / 2, 1e-7);
  }

  TEST(Hierarchy, SumsToOneAndIsContinuousOnManyPatches)
  {
    Dice       dice;
    const auto part = part_of("cylinder");
    for (const auto &[basis, degree] :
         {std::pair(Basis::spline, 2), {Basis::spline, 3}, {Basis::lagrange, 2}})
      {
        const Space space(
          part,
          refined_at_random(even_cells(*part, basis, basis == Basis::spline ? degree : 1, 3), dice),
          basis,
          degree);
        const std::vector<double> ones(space.n_dofs(), 1.),
          field = random_numbers(space.n_dofs(), dice);
        for (int trial = 0; trial < 1000; ++trial)
          {
            const int cell = dice.whole(0, space.n_cells() - 1), side = dice.whole(0, 5);
            EXPECT_NEAR(space.evaluate(ones, {cell, dice.point()}).value, 1, 1e-12);
            if (space.side_kind(cell, side) != SideKind::interface)
              continue;
            const CellPoint here{cell, on_side(side, dice.real(0.01, 0.99), dice.real(0.01, 0.99))};
            const MappedPoint mapped = space.element(cell).map(here.unit);
            const Vec3        normal = area_normal(mapped.jacobian, side);
            const CellPoint   there =
              space.locate(part->locate(mapped.position + 1e-12 / norm(normal) * normal, 0)
                             .value_or(Location()));
            ASSERT_NE(there.cell, cell);
            const ValueAndGradient a = space.evaluate(field, here),
                                   b = space.evaluate(field, there);
            EXPECT_NEAR(a.value, b.value, 1e-6);
            if (basis == Basis::spline &&
                space.address(cell).patch == space.address(there.cell).patch)
              {
                EXPECT_LT(norm(a.gradient - b.gradient), 1e-5 * (norm(a.gradient) + 1e3));
              }
          }
      }
  }

  TEST(Hierarchy, IsIndependentAndReproducesPolynomials)
  {
    // The mass matrix is regular only for independent functions, and projects onto their span.
    Dice       dice;
    const auto part = part_of("box");
    for (const int degree : {2, 3, 2, 3, 4})
      {
        const Space space(part,
                          refined_at_random(even_cells(*part, Basis::spline, degree, 5), dice),
                          Basis::spline,
                          degree);
        ASSERT_GE(space.tree().n_levels(), 4);
        const Vec3 a          = dice.point();
        const auto polynomial = [&](const Vec3 &x) {
          return std::pow((500 * x.x - a.x) * (500 * x.y - a.y) * (500 * x.z - a.z), degree);
        };
        std::vector<double> node_loads(space.basis().n_nodes()), loads(space.n_dofs()),
          found(space.n_dofs());
        for (int cell = 0; cell < space.n_cells(); ++cell)
          for (const VolumePoint &q : volume_points(space, cell, unit_cube, degree + 1))
            {
              NodeValues shapes;
              space.element(cell).values(q.unit, shapes);
              for (int n = 0; n < space.basis().nodes_per_cell(); ++n)
                node_loads[space.basis().nodes(cell)[n]] +=
                  q.volume * shapes[n] * polynomial(q.position);
            }
        space.distribute(node_loads, loads);
        const Matrices matrices = assemble(space, WallSurvey(*part, {}, 1e-3));
        const auto     system   = make_system(matrices, space.basis().canonical_order(), {});
        system->solve_mass(loads, found);
        for (int cell = 0; cell < space.n_cells(); ++cell)
          EXPECT_NEAR(space.evaluate(found, {cell, a}).value,
                      polynomial(space.element(cell).map(a).position),
                      1e-8);
        system->solve_mass(matrices.row_sums(matrices.mass), found);
        for (const double coefficient : found)
          EXPECT_NEAR(coefficient, 1, 1e-5);
      }
  }

  TEST(Transfer, IsExactOnRefinementAndKeepsTheEnergyOnCoarsening)
  {
    Dice             dice;
    const auto       part = part_of("quarter cutout");
    const WallSurvey survey(*part, {}, 1e-3);
    const CellTree   roots = even_cells(*part, Basis::spline, 2, 8);
    Correction       coarse(
      std::make_shared<const Space>(part, roots, Basis::spline, 2), survey, plain_problem(), {});
    Correction fine(
      std::make_shared<const Space>(part, refined_at_random(roots, dice), Basis::spline, 2),
      survey,
      plain_problem(),
      {});

    const Field given{coarse.space, random_numbers(coarse.space->n_dofs(), dice)};
    fine.project(given, {});
    for (int trial = 0; trial < 200; ++trial)
      {
        const Location place{0, dice.point()};
        EXPECT_NEAR(
          fine.space->evaluate(fine.field().coefficients, fine.space->locate(place)).value,
          given.space->evaluate(given.coefficients, given.space->locate(place)).value,
          1e-7);
      }
    fine.state.values = random_numbers(fine.space->n_dofs(), dice);
    const RecentSources none(metal, Platform::far_below());
    coarse.project(fine.field(), {});
    EXPECT_NEAR(coarse.stored_energy(none, 0) / fine.stored_energy(none, 0), 1, 1e-7);
  }
} // namespace saiga
