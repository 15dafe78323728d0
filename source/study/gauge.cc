#include <saiga/base/error.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/pictures/rim_flux.h>
#include <saiga/space/element_quadrature.h>
#include <saiga/study/gauge.h>

#include <numeric>

#include "exact_corrections.h"

namespace saiga
{
  StudyGauge::StudyGauge(const Case &setup)
    : setup(setup)
  {
    if (const auto given = read_expression(setup.parameters, "Study/Exact solution"))
      exact.emplace(given, "", [zero = setup.material.platform_temperature](const double t) {
        return t - zero;
      });
    const std::vector<Vec3> probes = setup.parameters.points("Output/Probes");
    if (probes.empty())
      refuse(
        setup.parameters.place("Output/Probes"),
        "a study measures its error at the first probe. Set one, best on a wall near the beam.");
    const Part       built = setup.part->up_to(setup.path.layers[setup.n_layers() - 1].top);
    const WallSurvey survey(
      built, setup.moves_of_layer(setup.n_layers() - 1), setup.least_spot_radius());
    points = survey.spots();
    points.insert(points.begin(), {probes[0], 0, 0});
    if (!exact && setup.forcing.is_default())
      points = resolve_corner(setup, points);
    rim           = built.rim().wall_near(probes[0]);
    wall_distance = survey.typical_distance();
    if (exact)
      exact_values(setup.end_time); // which refuses one that has no value
  }

  StudyGauge::Values
  StudyGauge::values(const TemperatureField &field, const double time) const
  {
    Values all(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const auto place = field.locate(points[i].position, 1e-6))
        all[i] = field.correction(*place, time).value - setup.material.platform_temperature +
                 (exact ? field.analytic(points[i].position, time).value : 0);
    return all;
  }

  std::optional<StudyGauge::Values>
  StudyGauge::exact_values(const double time) const
  {
    if (!exact)
      return setup.forcing.is_default() ? exact_corrections(setup, points, time) : std::nullopt;
    return exact->values(positions_of(points), time);
  }

  std::optional<double>
  StudyGauge::volume_error(const TemperatureField &field, const double time) const
  {
    if (!exact)
      return std::nullopt;
    const Space        &space = field.space();
    std::vector<double> errors(space.owned_cells().size()), sizes(errors.size());
    parallel_for(errors.size(), 16, [&](const std::size_t c) {
      // At the matrices' own Gauss points the error is smaller than elsewhere, so there is one
      // more.
      const int cell = space.owned_cells().begin + int(c), n = space.degree() + 2;
      const std::vector<VolumePoint> inside    = space.basis_kind() == Basis::simplex ?
                                                   tetrahedra_points(space.element(cell), n) :
                                                   volume_points(space, cell, unit_cube, n);
      const std::vector<Vec3>        positions = positions_of(inside);
      const std::vector<double>      wanted    = exact->values(positions, time);
      for (std::size_t q = 0; q < inside.size(); ++q)
        {
          const double found = field.course(positions[q], {cell, inside[q].unit}).at(time).value -
                               setup.material.platform_temperature;
          errors[c] += inside[q].volume * std::pow(found - wanted[q], 2);
          sizes[c] += inside[q].volume * std::pow(wanted[q], 2);
        }
    });
    const double error = ranks::sum(std::accumulate(errors.begin(), errors.end(), 0.));
    return std::sqrt(std::abs(error / ranks::sum(std::accumulate(sizes.begin(), sizes.end(), 0.))));
  }

  Json
  StudyGauge::errors(const Values &found, const Values &reference) const
  {
    double error = 0, size = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
      {
        error += points[i].area * std::pow(found[i] - reference[i], 2);
        size += points[i].area * std::pow(reference[i], 2);
      }
    return {{"point_error", std::abs(found[0] / reference[0] - 1)},
            {"wall_error", std::sqrt(error / size)}};
  }

  Json
  StudyGauge::profiles(const TemperatureField &field, const double time) const
  {
    Json         along = Json::array(), top = Json::array();
    double       residual = 0, total = 0, flow = 0, peak = -1;
    Vec3         center    = rim[0];
    const double tolerance = 1e-7 * field.part().bounding_box().diameter();
    WindowBudget unbounded{false};
    for (const RimFlux &q : rim_fluxes(field.scene(), time, unbounded))
      for (auto [edge, walked] = std::pair(std::size_t(1), 0.); edge < rim.size();
           walked += norm(rim[edge] - rim[edge - 1]), ++edge)
        if (norm(q.position - nearest_on_segment(q.position, rim[edge - 1], rim[edge])) < tolerance)
          {
            along.push_back({float(walked + norm(q.position - rim[edge - 1])),
                             float(q.analytic),
                             float(q.correction)});
            const std::optional<Forcing::Term> &given =
              setup.forcing.boundaries[boundary_ids::walls];
            const double inflow =
              given ? given->function.normal_component(q.position, q.normal, time) : 0;
            residual += q.length * std::abs(q.analytic + q.correction + inflow);
            total += q.length * std::abs(q.analytic + inflow);
            // Under the user's conditions no heat need cross this wall. The heat that flows along
            // it then gives the scale.
            if (!setup.forcing.is_default())
              if (const auto place = field.locate(q.position, tolerance))
                flow += q.length * setup.material.conductivity *
                        norm(field.analytic(q.position, time).gradient +
                             field.correction(*place, time).gradient);
            if (std::abs(q.analytic) > peak)
              std::tie(peak, center) = std::pair(std::abs(q.analytic), q.position);
            break;
          }
    std::sort(along.begin(), along.end());

    constexpr int half    = 40;
    const double  spacing = 3 * wall_distance / half;
    for_each_index({-half, -half, 0}, {half + 1, half + 1, 1}, [&](const Triple &i) {
      const Vec3 point = center + spacing * Vec3{1. * i[0], 1. * i[1]};
      const auto place = field.locate(point, tolerance);
      top[i[1] + half].push_back(
        place ? Json(std::round(1e3 * field.course(point, *place).at(time).value) / 1e3) : Json());
    });
    return {
      {"flux_residual", std::max(total, flow) > 0 ? residual / std::max(total, flow) : residual},
      {"analytic_flux_W_m", total},
      {"flux", along},
      {"top", {{"center", {center.x, center.y}}, {"spacing", spacing}, {"temperature", top}}}};
  }
} // namespace saiga
