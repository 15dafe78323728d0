#include <saiga/analytic/gaussian_sums.h>
#include <saiga/conditions/forcing.h>
#include <saiga/correction/error_indicator.h>
#include <saiga/space/quadrature.h>

namespace saiga
{
  namespace
  {
    /// A linear function of a cell's coefficients, which is evaluated at one point.
    struct Functional
    {
      NodeValues weights{};

      /// Adds the derivative of the node functions along a vector in space.
      void
      add_slopes(const Element &element, const Vec3 &unit, const Vec3 &vector)
      {
        const Jacobian rows = inverse(element.map(unit).jacobian);
        NodeValues     slopes;
        element.slopes(
          unit, {dot(rows[0], vector), dot(rows[1], vector), dot(rows[2], vector)}, slopes);
        for (int n = 0; n < element.n_nodes(); ++n)
          weights[n] += slopes[n];
      }
    };

    /// The flux out of a small box over its volume.
    Functional
    laplacian_at(const Element &element, const Vec3 &unit)
    {
      constexpr double  step   = 1e-2;
      const MappedPoint middle = element.map(unit);
      Functional        functional;
      for (int side = 0; side < 6; ++side)
        {
          Vec3 face = unit;
          face[side / 2] += (side % 2 - 0.5) * step;
          functional.add_slopes(element,
                                face,
                                area_normal(element.map(face).jacobian, side) /
                                  (step * determinant(middle.jacobian)));
        }
      return functional;
    }

    /// Where the heat equation is checked. For an even degree its residual changes sign in the
    /// middle of a cell, so it is taken towards a side in each direction too.
    std::vector<Vec3>
    interior_samples(const Space &space, const int cell)
    {
      // There it is as large, beside the error, as it is in the middle for an odd degree.
      constexpr double  near_side = 0.1;
      std::vector<Vec3> units{interior_sample(space, cell)};
      for (int d = 0; d < 3 && space.degree() % 2 == 0 && !space.is_cut(cell); ++d)
        units.emplace_back(interior_sample(space, cell))[d] = near_side;
      return units;
    }

    /// What is left of the wall's condition and of the heat equation. The jumps of the gradient,
    /// which Kelly's indicator measures, vanish for smooth splines.
    class Residual : public ErrorIndicator
    {
    public:
      static void
      declare_parameters(Parameters & /*parameters*/)
      {}

      explicit Residual(const Parameters & /*parameters*/)
      {}

      double
      estimate(const int                            cell,
               const std::vector<const Solution *> &steps,
               const Material                      &material) const override
      {
        const Space   &space   = *steps[0]->space;
        const Element  element = space.element(cell);
        const Forcing &forcing =
          steps[0]->forcing != nullptr ? *steps[0]->forcing : Forcing::none();

        std::vector<Vec3>       wall, normals;
        std::vector<Functional> slopes, on_wall;
        for (const SurfacePoint &point : wall_samples(space, cell))
          if (!forcing.fixes_temperature(boundary_ids::walls))
            {
              const Vec3 normal = point.area / norm(point.area);
              wall.push_back(point.position);
              normals.push_back(normal);
              slopes.emplace_back().add_slopes(element, point.unit, normal);
              element.values(point.unit, on_wall.emplace_back().weights);
            }
        std::vector<Functional> values, laplacians;
        std::vector<Vec3>       positions;
        // An alloy's T̂ has a kink at the melt, and the cells there follow the pool's size instead.
        for (const Vec3 &unit :
             material.transform ? std::vector<Vec3>() : interior_samples(space, cell))
          {
            element.values(unit, values.emplace_back().weights);
            laplacians.push_back(laplacian_at(element, unit));
            positions.push_back(element.map(unit).position);
          }

        double         flux = 0, source = 0;
        Solution::Cell nodes;

        const Forcing::Transfer &transfer = forcing.transfers[boundary_ids::walls];
        for (const Solution *solution : steps)
          {
            const TimeStep &step = solution->step;
            solution->gather(cell, nodes);
            const auto of = [&](const Functional &functional) {
              return solution->combine(functional.weights, nodes);
            };
            // The θ-scheme sets means over a step against the field at θ. Doing the same leaves out
            // the error of the steps, which no cell could lower.
            const auto at_theta = [&](const Functional &functional) {
              const Parabola course = of(functional);
              return course.start + step.theta * course.change;
            };
            const Gaussians           fields   = slopes.empty() ?
                                                   Gaussians() :
                                                   time_integral(step.pulses, material, step.start, step.end);
            const std::vector<double> analytic = sum_slopes(fields, wall, normals),
                                      young = transfer.coefficient > 0 ? sum_values(fields, wall) :
                                                                         std::vector<double>();
            const auto loss                 = [&](const std::size_t q) {
              return transfer.coefficient == 0 ?
                                       0 :
                                       transfer.coefficient / material.conductivity *
                         (material.temperature_of(young[q] / step.length + at_theta(on_wall[q])) -
                          material.platform_temperature - transfer.ambient_rise);
            };

            const double time         = step.start + step.theta * step.length;
            const auto   wanted_slope = [&](const std::size_t q) {
              const std::optional<Forcing::Term> &given = forcing.boundaries[boundary_ids::walls];
              return given ? given->function.normal_component(wall[q], normals[q], time) /
                               material.conductivity :
                               0;
            };
            const std::vector<double> heating = forcing.source ?
                                                  forcing.source->function.values(positions, time) :
                                                  std::vector<double>(positions.size());
            for (std::size_t q = 0; q < slopes.size(); ++q)
              flux = std::max(flux,
                              std::abs(analytic[q] / step.length + at_theta(slopes[q]) -
                                       wanted_slope(q) + loss(q)));
            for (std::size_t q = 0; q < values.size(); ++q)
              source =
                std::max(source,
                         std::abs(of(values[q]).change / step.length / material.diffusivity() -
                                  at_theta(laplacians[q]) - heating[q] / material.conductivity));
          }

        // A residual changes its sign within about a cell, so it acts over a small part of one.
        const double pieces = space.basis_kind() == Basis::spline ? 7 : 2 + 3 * space.degree(),
                     reach  = element.block().size() / pieces;
        return reach * flux + reach * reach * source;
      }
    };

    const bool registered = Registry<ErrorIndicator>::add<Residual>("residual");
  } // namespace
} // namespace saiga
