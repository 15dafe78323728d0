#include <saiga/base/error.h>
#include <saiga/base/gauss.h>
#include <saiga/geometry/patch.h>
#include <saiga/spline/topology.h>

#include "patch_checks.h"

namespace saiga
{
  namespace
  {
    /// Calls `visit(u)` on a lattice that has both ends of the box.
    template <typename Visit>
    void
    for_lattice(const NurbsVolume &shape, const Box &box, const Visit &visit)
    {
      Triple n;
      for (int d = 0; d < 3; ++d)
        n[d] = 2 * shape.knots(d).degree();
      for_each_index({}, {n[0] + 1, n[1] + 1, n[2] + 1}, [&](const Triple &i) {
        visit(box.at(Vec3{double(i[0]) / n[0], double(i[1]) / n[1], double(i[2]) / n[2]}));
      });
    }

    /// Where @p f is least in a span: the best point of a lattice, improved by a compass search.
    template <typename Function>
    Vec3
    least_in_span(const NurbsVolume &shape, const Box &span, const Function &f)
    {
      // Each round's steps are this share of the last one's. They shrink slowly enough to cross a
      // cell of the lattice, and end below 1e-4 of the span.
      constexpr int    n_rounds  = 24;
      constexpr double shrinking = 0.7;

      Vec3       best;
      double     least = infinity;
      const auto offer = [&](const Vec3 &u) {
        if (const double value = f(u); value < least)
          {
            least = value;
            best  = u;
          }
      };
      for_lattice(shape, span, offer);
      for (int round = 0; round < n_rounds; ++round)
        for (int side = 0; side < 6; ++side)
          {
            const int d = side / 2;
            Vec3      u = best;
            u[d] =
              std::clamp(u[d] + (side % 2 - 0.5) * std::pow(shrinking, round + 2) * span.size()[d],
                         span.lower[d],
                         span.upper[d]);
            offer(u);
          }
      return best;
    }
  } // namespace

  Vec3
  on_side(const int side, const double s, const double t)
  {
    Vec3 u;
    u[side / 2]          = side % 2;
    u[tangents(side)[0]] = s;
    u[tangents(side)[1]] = t;
    return u;
  }

  Vec3
  area_normal(const Jacobian &jacobian, const int side)
  {
    return (side % 2 == 0 ? -1. : 1.) *
           cross(jacobian[(side / 2 + 1) % 3], jacobian[(side / 2 + 2) % 3]);
  }

  std::vector<Vec3>
  side_samples(const NurbsVolume &shape, const int side)
  {
    std::array<std::vector<double>, 2> along;
    for (int t = 0; t < 2; ++t)
      {
        const KnotVector &knots = shape.knots(tangents(side)[t]);
        const auto        cuts  = knots.breakpoints();
        for (std::size_t i = 1; i < cuts.size(); ++i)
          for (const GaussPoint &q : gauss_rule(knots.degree() + 1))
            along[t].push_back(cuts[i - 1].position +
                               q.x * (cuts[i].position - cuts[i - 1].position));
      }
    std::vector<Vec3> samples;
    for (const double t : along[1])
      for (const double s : along[0])
        samples.push_back(on_side(side, s, t));
    return samples;
  }

  Box
  bounding_box(const NurbsVolume &shape)
  {
    Box box;
    for (const Box &span : shape.spans())
      for_lattice(shape, span, [&](const Vec3 &u) { box.add(shape.position(u)); });
    return box;
  }

  double
  signed_volume(const NurbsVolume &shape)
  {
    // No Gauss rule is exact for a rational patch. It gets this many more points for each degree,
    // up to a degree that bounds the cost.
    constexpr int more_per_degree = 4, most_degree = 3;

    Triple n;
    for (int d = 0; d < 3; ++d)
      n[d] =
        3 * shape.knots(d).degree() / 2 +
        (shape.is_rational() ? more_per_degree * std::min(shape.knots(d).degree(), most_degree) :
                               1);
    double volume = 0;
    for (const Box &span : shape.spans())
      for_each_index({}, n, [&](const Triple &i) {
        const GaussPoint a = gauss_rule(n[0])[i[0]], b = gauss_rule(n[1])[i[1]],
                         c = gauss_rule(n[2])[i[2]];
        const Vec3 size    = span.size();
        volume += a.weight * b.weight * c.weight * size.x * size.y * size.z *
                  determinant(shape.evaluate(span.at(Vec3{a.x, b.x, c.x})).jacobian);
      });
    return volume;
  }

  void
  require_unfolded(const Patch &patch)
  {
    // A patch is flat if its volume is below this share of its diameter cubed, which is rounding.
    constexpr double least_volume = 1e-12;
    // det J may touch zero, as at a collapsed side. The rounding of a file may then take it this
    // share of its mean below.
    constexpr double fold_tolerance = 1e-5;

    const NurbsVolume &shape  = patch.shape;
    const double       volume = signed_volume(shape);
    if (!(std::abs(volume) > least_volume * std::pow(bounding_box(shape).diameter(), 3)))
      refuse(
        patch.origin,
        "the patch has no volume: it is flat, or folded onto itself. Check its control points.");
    for (const Box &span : shape.spans())
      {
        // The volume is the mean of det J, so this is det J relative to its mean.
        const auto relative = [&](const Vec3 &u) {
          return determinant(shape.evaluate(u, span.center()).jacobian) / volume;
        };
        const Vec3 u = least_in_span(shape, span, relative);
        if (relative(u) < -fold_tolerance)
          refuse(
            patch.origin,
            "the patch folds over itself near {} m, at the parameters {}: det J is {:.3g} times its mean there. Move the control points nearby, or split the patch.",
            to_string(shape.position(u)),
            to_string(u),
            relative(u));
      }
  }
} // namespace saiga
