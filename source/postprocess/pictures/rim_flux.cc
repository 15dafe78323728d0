#include <saiga/base/parallel/share_out.h>
#include <saiga/postprocess/pictures/rim_flux.h>

namespace saiga
{
  namespace
  {
    /// The rim is a polygon, but the wall may be curved. Where the point lies on a wall of its
    /// cell, that gives the true normal.
    Vec3
    wall_normal(const Space &space, const CellPoint &place, const Vec3 &from_rim)
    {
      // A side of the cell is the rim's wall if the cosine between their normals is above this,
      // which is 8 degrees.
      constexpr double least_cosine = 0.99;

      const Jacobian jacobian = space.element(place.cell).map(place.unit).jacobian;
      for (int side = 0; side < 6; ++side)
        if (const Vec3 normal = area_normal(jacobian, side);
            space.side_kind(place.cell, side) == SideKind::wall &&
            dot(normal, from_rim) > least_cosine * norm(normal))
          return normal / norm(normal);
      return from_rim;
    }

    /// Points of the rim that lie within a @p tolerance of the part, still without their fluxes.
    std::vector<RimFlux>
    rim_points(const Scene &scene, const double time, const double tolerance)
    {
      // The flux changes on the scale of the distance to a pulse, or of its σ. The rim's size holds
      // at least so many of these scales, and each gets enough points for a smooth curve.
      constexpr double least_scales = 10, points_per_scale = 30;
      const Outline   &rim = scene.part.rim();
      Gaussians        fields;
      append_fields(scene.pulses(time), scene.material, time, 1, fields);
      const double size    = rim.bounding_box().diameter();
      const auto   spacing = [&](const Vec3 &point) {
        double scale = size / least_scales;
        for (const Gaussian &pulse : fields)
          scale = std::min(scale, std::max(norm(point - pulse.center), pulse.sigma()));
        return scale / points_per_scale;
      };

      std::vector<RimFlux> found;
      int                  edge = 0;
      for (int loop = 0; loop < int(rim.loops().size()); ++loop)
        {
          double walked = 0;
          for (std::size_t e = 0; e < rim.loops()[loop].size(); ++e, ++edge)
            {
              const auto &[from, to] = rim.edges()[edge];
              const double length = norm(to - from), slope = scene.part.wall_slope(edge);
              for (double s = 0; s < length * (1 - 1e-9);)
                {
                  const Vec3   along = (to - from) / length;
                  const double piece =
                    (length - s) / std::ceil((length - s) / spacing(from + s * along));
                  const Vec3 point = from + (s + piece / 2) * along;
                  if (const auto location = scene.part.locate(point, tolerance))
                    {
                      const Vec3 normal =
                        wall_normal(scene.space(),
                                    scene.space().locate(*location),
                                    Vec3{along.y, -along.x, slope} / std::hypot(1., slope));
                      found.push_back({loop, walked + s + piece / 2, piece, point, 0, 0, normal});
                    }
                  s += piece;
                }
              walked += length;
            }
        }
      return found;
    }
  } // namespace

  std::vector<RimFlux>
  rim_fluxes(const Scene &scene, const double time, WindowBudget &budget)
  {
    // The fluxes are judged against the highest rise on the rim, but no less than this many K. A
    // rim that stays cold would otherwise ask for fine windows all around.
    constexpr double least_rise = 50;
    // As a share of the rim's size. The rim's chords may lie this far outside a curved wall.
    constexpr double chord_tolerance = 1e-4;
    // The rim needs few windows besides those of a picture of the whole part.
    constexpr double share_of_budget = 0.25;

    const double         tolerance = chord_tolerance * scene.part.rim().bounding_box().diameter();
    std::vector<RimFlux> fluxes    = rim_points(scene, time, tolerance);
    std::vector<Vec3>    points;
    double               rise  = least_rise;
    const auto           rough = scene.view({time, time, infinity});
    for (const RimFlux &flux : fluxes)
      {
        points.push_back(flux.position);
        rise = std::max(rise,
                        rough->temperature(flux.position, time, tolerance).value_or(0) -
                          scene.material.platform_temperature);
      }

    // Neighbouring points need the same windows, so a thread takes many at a time.
    const auto view = budget.view(scene, {time, time, rise}, points, tolerance, share_of_budget);
    const auto gradients = share_out(points.size(), 32, [&](const std::size_t i) {
      const auto course = view->course(points[i], tolerance);
      return course ?
               std::vector{course->analytic(time).gradient, course->correction(time).gradient} :
               std::vector<Vec3>(2);
    });
    for (std::size_t i = 0; i < fluxes.size(); ++i)
      {
        fluxes[i].analytic = -scene.material.conductivity * dot(gradients[i][0], fluxes[i].normal);
        fluxes[i].correction =
          -scene.material.conductivity * dot(gradients[i][1], fluxes[i].normal);
      }
    return fluxes;
  }
} // namespace saiga
