#include "exact_corrections.h"

#include <saiga/analytic/corner.h>
#include <saiga/analytic/round_wall.h>
#include <saiga/base/gauss.h>

namespace saiga
{
  namespace
  {
    using Points = std::vector<WallSurvey::Spot>;
    using Values = std::optional<std::vector<double>>;

    /// A new pulse this many spot radii from a wall has 3e-7 of its energy beyond it.
    constexpr double least_radii = 2.5;

    /// Lengths that differ by this share of the part's size are equal.
    constexpr double rounding = 1e-6;

    Values
    beside_arc(const Case &setup, const Pulse &pulse, const Points &points, const double time)
    {
      const Box       &box = setup.part->bounding_box();
      const Vec3       axis{box.upper.x, 0, box.upper.z}, x = pulse.position;
      const PulseField field  = field_of(pulse, setup.material, time);
      const double     radius = box.size().x / 2,
                   sigma   = std::sqrt(0.5 / std::min(field.sharpness, field.vertical_sharpness));
      const auto is_on_arc = [&](const Vec3 &point) {
        return std::abs(std::hypot(point.x - axis.x, point.y) - radius) < rounding * radius;
      };
      const double to_arc    = norm(x - axis) - radius,
                   to_others = std::min({x.x, x.y, box.upper.x - x.x, box.upper.y - x.y, x.z});
      if (!is_on_arc(points[0].position) || to_arc < least_radii * pulse.spot_radius ||
          to_others < to_arc + 6 * sigma || std::sqrt(0.5 / field.sharpness) < 2e-3 * radius)
        return std::nullopt;

      const auto          rise = rise_on_round_wall(field, axis, radius);
      std::vector<double> all(points.size());
      for (std::size_t i = 0; i < points.size(); ++i)
        if (const Vec3 &point = points[i].position; is_on_arc(point))
          all[i] = rise(point) - field.at(point);
      return all;
    }

    /// The corner of the @p rim that is nearest to @p point.
    std::optional<Corner>
    corner_near(const Outline &rim, const Vec3 &point)
    {
      std::optional<Corner> nearest;
      for (const Loop &loop : rim.loops())
        for (std::size_t i = 0, n = loop.size(); i < n; ++i)
          {
            const Vec3 before = loop[i] - loop[(i + n - 1) % n],
                       after  = loop[(i + 1) % n] - loop[i];
            const double turn = std::atan2(cross(before, after).z, dot(before, after));
            if (const Corner corner{loop[i], after, pi - turn};
                std::abs(turn) > rounding &&
                (!nearest || corner.radius_of(point) < nearest->radius_of(point)))
              nearest = corner;
          }
      return nearest;
    }

    /// One pulse on the top of a corner, at one time.
    struct PulseInCorner
    {
      /// Nothing, unless all @p points that the heat has reached lie on the corner's walls.
      static std::optional<PulseInCorner>
      find(const Case &setup, const Pulse &pulse, const Points &points, const double time)
      {
        const Part                  part   = setup.part->up_to(pulse.position.z);
        const std::optional<Corner> corner = corner_near(part.rim(), pulse.position);
        if (!corner || !part.rim().contains(pulse.position))
          return std::nullopt;
        const PulseInCorner found{*corner,
                                  field_of(pulse, setup.material, time),
                                  part.rim().nearest_edge(pulse.position).distance,
                                  rounding * part.bounding_box().diameter()};
        if (found.to_rim < least_radii * pulse.spot_radius ||
            corner->radius_of(pulse.position) > most_sigmas_from_corner * found.sigma ||
            std::any_of(points.begin() + 1, points.end(), [&](const WallSurvey::Spot &spot) {
              return found.reaches(spot.position) && !found.is_on_walls(spot.position);
            }))
          return std::nullopt;
        return found;
      }

      bool
      reaches(const Vec3 &point) const
      {
        return norm(point - field.center) < reach;
      }

      bool
      is_on_walls(const Vec3 &point) const
      {
        const double angle = corner.angle_of(point);
        return std::min(std::abs(angle), std::abs(angle - corner.opening)) *
                 corner.radius_of(point) <
               slack;
      }

      Corner     corner;
      PulseField field;
      double     to_rim, slack, sigma = std::sqrt(0.5 / field.sharpness);
      /// From there on, T̃ is below 1e-5 of what it is on the nearest wall.
      double reach = std::sqrt(to_rim * to_rim +
                               std::log(1e5) / std::min(field.sharpness, field.vertical_sharpness));
    };

    /// Gauss points from 0 to @p length, in pieces that double from @p first up to @p widest.
    std::vector<GaussPoint>
    graded_rule(const double first, const double widest, const double length)
    {
      std::vector<GaussPoint> points;
      for (double from = 0; from < length;)
        {
          const double width = std::clamp(from, first, widest);
          for (const GaussPoint &q : gauss_rule(3))
            points.push_back({from + q.x * width, q.weight * width});
          from += width;
        }
      return points;
    }

    std::optional<Pulse>
    only_pulse(const Case &setup, const double time)
    {
      if (setup.laser.is_continuous || setup.n_pulses != 1 || setup.n_layers() != 1)
        return std::nullopt;
      const Pulse pulse = PulseStream(setup.path, setup.laser).take();
      return time > pulse.time && pulse.profile == nullptr ? std::optional(pulse) : std::nullopt;
    }
  } // namespace

  Values
  exact_corrections(const Case &setup, const Points &points, const double time)
  {
    const std::optional<Pulse> pulse = only_pulse(setup, time);
    if (!pulse)
      return std::nullopt;
    if (setup.parameters.text("Geometry/Model") == "quarter cutout")
      return beside_arc(setup, *pulse, points, time);
    const auto found = PulseInCorner::find(setup, *pulse, points, time);
    if (!found)
      return std::nullopt;
    std::vector<double> all(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const Vec3 &point = points[i].position; i == 0 || found->is_on_walls(point))
        all[i] = rise_in_corner(found->field, found->corner, point) - found->field.at(point);
    return all;
  }

  Points
  resolve_corner(const Case &setup, const Points &points)
  {
    // In σ: the pieces at the edge are smaller than any cell, and the others like the fine ones.
    constexpr double narrowest = 1e-3, widest = 1. / 3;

    const std::optional<Pulse> pulse = only_pulse(setup, setup.end_time);
    const auto                 found =
      pulse ? PulseInCorner::find(setup, *pulse, points, setup.end_time) : std::nullopt;
    if (!found)
      return points;
    const Corner &corner = found->corner;
    const double  sigma  = found->sigma;
    const auto    along  = graded_rule(narrowest * sigma,
                                   widest * sigma,
                                   corner.radius_of(pulse->position) + found->reach),
               down      = graded_rule(widest * sigma, widest * sigma, found->reach);
    Points resolved{points[0]};
    for (const double wall : {0., corner.opening})
      for (const GaussPoint &r : along)
        for (const GaussPoint &depth : down)
          if (const Vec3 point = corner.at(r.x, wall) - Vec3{0, 0, depth.x}; found->reaches(point))
            resolved.push_back({point, r.weight * depth.weight, 0});
    return resolved;
  }
} // namespace saiga
