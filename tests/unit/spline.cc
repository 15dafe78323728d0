#include <saiga/base/gauss.h>
#include <saiga/spline/line_basis.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    KnotVector
    random_knots(Dice &dice)
    {
      const int               degree = dice.whole(1, 4);
      std::vector<Breakpoint> cuts{{0, -1}};
      for (int n = dice.whole(1, 4); n > 0; --n)
        cuts.push_back({cuts.back().position + dice.real(0.1, 1), dice.whole(0, degree - 1)});
      return KnotVector::open(degree, cuts).mapped(0, 1);
    }

    NurbsVolume
    random_volume(Dice &dice)
    {
      const std::array<KnotVector, 3> knots{
        random_knots(dice), random_knots(dice), random_knots(dice)};
      std::vector<ControlPoint> net(std::size_t(knots[0].n_functions()) * knots[1].n_functions() *
                                    knots[2].n_functions());
      for (ControlPoint &point : net)
        point = {dice.point(), dice.real(0.5, 2)};
      return {knots, net};
    }
  } // namespace

  TEST(Knots, ReproduceLinearFunctionsFromGrevillePoints)
  {
    Dice dice;
    for (int trial = 0; trial < 200; ++trial)
      {
        const KnotVector knots = random_knots(dice);
        const double     x     = dice.real();
        SpanValues       values, slopes;
        knots.evaluate(knots.span(x), x, values, slopes);
        Vec3 sums;
        for (int a = 0; a <= knots.degree(); ++a)
          {
            const double *const first = &knots.knots()[knots.span(x) + a + 1];
            const double        greville =
              std::accumulate(first, first + knots.degree(), 0.) / knots.degree();
            sums += {values[a], greville * values[a], greville * slopes[a]};
          }
        EXPECT_LT(norm(sums - Vec3{1, x, 1}), 1e-12);
      }
  }

  TEST(Nurbs, KeepsItsShapeUnderInsertionRestrictionAndReversal)
  {
    Dice dice;
    for (int trial = 0; trial < 50; ++trial)
      {
        const NurbsVolume   shape = random_volume(dice);
        const int           d     = dice.whole(0, 2);
        const Vec3          u = dice.point(), x = shape.position(u);
        std::vector<double> more = shape.knots(d).knots();
        more.push_back(dice.real());
        std::sort(more.begin(), more.end());
        EXPECT_LT(norm(shape.refined(d, {shape.knots(d).degree(), more}).position(u) - x), 1e-12);

        Vec3 v = u;
        v[d]   = 1 - u[d];
        EXPECT_LT(norm(shape.reversed(d).position(v) - x), 1e-12);
        const double cut = dice.real(u[d], 1);
        v[d]             = u[d] / cut;
        EXPECT_LT(norm(shape.refined(d, shape.knots(d).restricted(0, cut)).position(v) - x), 1e-11);
        EXPECT_LT(norm(shape.swapped(0, 2).position({u.z, u.y, u.x}) - x), 1e-12);
      }
  }

  TEST(Nurbs, HasTheJacobianOfItsDifferences)
  {
    Dice dice;
    for (int trial = 0; trial < 50; ++trial)
      {
        const NurbsVolume shape = random_volume(dice);
        const Vec3        u = dice.point(), step = 1e-6 * dice.point();
        EXPECT_LT(norm(shape.evaluate(u + step, u).position - shape.evaluate(u - step, u).position -
                       2 * combine(shape.evaluate(u).jacobian, step)),
                  1e-11);
      }
  }

  TEST(Extraction, GivesTheSplinesFromBernsteinPolynomials)
  {
    Dice dice;
    for (int trial = 0; trial < 100; ++trial)
      {
        const KnotVector knots = random_knots(dice);
        const LineBasis  basis(Family::spline, knots.degree(), knots.breakpoints());
        const int        p = knots.degree(), cell = dice.whole(0, basis.n_cells() - 1);
        const double     x = dice.real();
        SpanValues       splines, slopes;
        basis.evaluate(cell, x, splines, slopes);
        for (int a = 0; a <= p; ++a)
          {
            double sum = 0, binomial = 1;
            for (int b = 0; b <= p; binomial *= double(p - b) / (b + 1), ++b)
              sum +=
                basis.extraction(cell)[b][a] * binomial * std::pow(x, b) * std::pow(1 - x, p - b);
            EXPECT_NEAR(sum, splines[a], 1e-12);
          }
      }
  }
} // namespace saiga
