#include <saiga/base/parallel/share_out.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/pictures/rim_flux.h>

namespace saiga
{
  namespace
  {
    /// The fluxes are judged against the highest rise on the rim, but no less than this many K. A
    /// rim that stays cold would otherwise ask for fine windows all around.
    constexpr double least_rim_rise = 50;

    /// Neighbouring points of the rim need the same windows, so a thread takes many at a time.
    constexpr std::size_t points_per_task = 32;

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

    /// Points of the rim, whose fluxes are still to be found.
    struct RimPoints
    {
      std::vector<RimFlux> fluxes;
      std::vector<Vec3>    normals;
      /// The highest among them, by a rough look.
      double rise = least_rim_rise;
      /// How far outside the part a point may lie.
      double tolerance = 0;

      /// The derivatives of T̃ and T̂ out of the wall, at the point @p i.
      std::vector<double>
      slopes(const View &view, const std::size_t i, const double time) const
      {
        const auto course = view.course(fluxes[i].position, tolerance);
        return {dot(course->analytic(time).gradient, normals[i]),
                dot(course->correction(time).gradient, normals[i])};
      }

      void
      set_flux(const std::size_t i, const std::vector<double> &slopes, const double conductivity)
      {
        fluxes[i].analytic   = -conductivity * slopes[0];
        fluxes[i].correction = -conductivity * slopes[1];
      }
    };

    RimPoints
    rim_points(const Scene &scene, const Material &material, const double time)
    {
      // The flux changes on the scale of the distance to a pulse, or of its σ. The rim's size holds
      // at least so many of these scales, and each gets enough points for a smooth curve.
      constexpr double least_scales = 10, points_per_scale = 30;
      // As a share of the rim's size. The rim's chords may lie this far outside a curved wall.
      constexpr double chord_tolerance = 1e-4;

      const Outline &rim = scene.part.rim();
      Gaussians      fields;
      append_fields(scene.pulses(time), material, time, 1, fields);
      const double size    = rim.bounding_box().diameter();
      const auto   spacing = [&](const Vec3 &point) {
        double scale = size / least_scales;
        for (const Gaussian &pulse : fields)
          scale = std::min(scale, std::max(norm(point - pulse.center), pulse.sigma()));
        return scale / points_per_scale;
      };

      RimPoints found;
      auto &[fluxes, normals, rise, tolerance] = found;
      tolerance                                = chord_tolerance * size;
      const auto rough                         = scene.view({time, time, infinity});
      int        edge                          = 0;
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
                  if (const auto temperature = rough->temperature(point, time, tolerance))
                    {
                      rise = std::max(rise, *temperature - material.platform_temperature);
                      normals.push_back(
                        wall_normal(scene.space(),
                                    scene.space().locate(*scene.part.locate(point, tolerance)),
                                    Vec3{along.y, -along.x, slope} / std::hypot(1., slope)));
                      fluxes.push_back(
                        {loop, walked + s + piece / 2, piece, point, 0, 0, normals.back()});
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
  rim_fluxes(const Scene &scene, const Material &material, const double time, WindowBudget &budget)
  {
    // The rim needs few windows besides those of a picture of the whole part.
    constexpr double share_of_budget = 0.25;

    RimPoints         rim = rim_points(scene, material, time);
    std::vector<Vec3> points;
    points.reserve(rim.fluxes.size());
    for (const RimFlux &flux : rim.fluxes)
      points.push_back(flux.position);
    const auto view =
      budget.view(scene, {time, time, rim.rise}, points, rim.tolerance, share_of_budget);
    const auto slopes = share_out(rim.fluxes.size(), points_per_task, [&](const std::size_t i) {
      return rim.slopes(*view, i, time);
    });
    for (std::size_t i = 0; i < slopes.size(); ++i)
      rim.set_flux(i, slopes[i], material.conductivity);
    return rim.fluxes;
  }

} // namespace saiga
