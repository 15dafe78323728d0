#include <saiga/base/error.h>
#include <saiga/geometry/part.h>

#include "polylines.h"

namespace saiga
{
  namespace
  {
    /// A polyline along the top of a wall, with the material on its left.
    struct RimArc
    {
      std::vector<Vec3> points;
      /// For the edge that starts at each point: see Part::wall_slope().
      std::vector<double> slopes;
    };

    /// Appends parameters after @p from, up to @p to, until chords stay within @p tolerance.
    void
    subdivide(const NurbsVolume &shape,
              const Vec3        &from,
              const Vec3        &to,
              const double       tolerance,
              std::vector<Vec3> &parameters)
    {
      // In the parameters. No shorter chord is halved, so that the halving ends at a cusp too.
      constexpr double shortest_chord = 1e-6;

      const Vec3 a = shape.position(from), b = shape.position(to);
      double     gap = 0;
      for (const double s : {0.25, 0.5, 0.75})
        {
          const Vec3 point = shape.position(between(from, to, s));
          gap              = std::max(gap, norm(point - nearest_on_segment(point, a, b)));
        }
      if (gap <= tolerance || norm(to - from) < shortest_chord)
        {
          parameters.push_back(to);
          return;
        }
      subdivide(shape, from, between(from, to, 0.5), tolerance, parameters);
      subdivide(shape, between(from, to, 0.5), to, tolerance, parameters);
    }

    RimArc
    trace(const NurbsVolume       &shape,
          const int                side,
          const std::vector<Vec3> &parameters,
          const double             top)
    {
      // A wall that starts out level would have an infinite slope. Its normal counts as at least
      // this far from upright.
      constexpr double least_tilt = 1e-3;

      RimArc arc;
      double leftward = 0;
      for (std::size_t i = 0; i < parameters.size(); ++i)
        {
          arc.points.push_back(shape.position(parameters[i]));
          arc.points.back().z = top;
          if (i == 0)
            continue;
          const Vec3 normal = area_normal(
            shape.evaluate(between(parameters[i - 1], parameters[i], 0.5)).jacobian, side);
          arc.slopes.push_back(normal.z / std::max(std::hypot(normal.x, normal.y),
                                                   least_tilt * norm(normal) + 1e-300));
          leftward += cross(normal, arc.points[i] - arc.points[i - 1]).z;
        }
      if (leftward < 0)
        {
          std::reverse(arc.points.begin(), arc.points.end());
          std::reverse(arc.slopes.begin(), arc.slopes.end());
        }
      return arc;
    }

    /// Those edges of a @p side that lie at the height @p top. @p size is the part's diameter.
    std::vector<RimArc>
    upper_edges(const NurbsVolume &shape, const int side, const double top, const double size)
    {
      // Relative to the part's size. An edge is on the top if it is no lower than twice the
      // flatness that a top may have, and it is a point if it is shorter than the second.
      constexpr double height_tolerance = 2e-6, least_length = 1e-7;
      // Chords stay this many metres from the true rim, which is far below any spot. As a share of
      // the part's size it has bounds, for the count of chords and for tiny parts.
      constexpr double chord_gap = 1e-7, least_gap_share = 1e-7, most_gap_share = 1e-5;
      // An edge is tried at these shares of a span. They are uneven, so that no symmetry hides a
      // dip.
      constexpr std::array samples{0., 0.3, 0.5, 0.8, 1.};

      std::vector<RimArc> arcs;
      for (int edge = 0; edge < 4; ++edge)
        {
          const auto at = [&](const double s) {
            return edge < 2 ? on_side(side, s, edge % 2) : on_side(side, edge % 2, s);
          };
          const auto cuts = shape.knots(tangents(side)[edge / 2]).breakpoints();
          for (std::size_t i = 1; i < cuts.size(); ++i)
            {
              const Vec3 from = at(cuts[i - 1].position), to = at(cuts[i].position);
              Box        extent;
              for (const double s : samples)
                extent.add(shape.position(between(from, to, s)));
              if (extent.lower.z < top - height_tolerance * size ||
                  extent.diameter() < least_length * size)
                continue;
              std::vector<Vec3> parameters{from};
              subdivide(shape,
                        from,
                        to,
                        std::clamp(chord_gap, least_gap_share * size, most_gap_share * size),
                        parameters);
              arcs.push_back(trace(shape, side, parameters, top));
            }
        }
      return arcs;
    }
  } // namespace

  void
  Part::trace_rim()
  {
    // Relative to the part's size. Arcs of joined patches meet far better than this, so a wider gap
    // means that an arc is missing.
    constexpr double widest_gap = 1e-4;

    std::vector<RimArc> arcs;
    for (int patch = 0; patch < joints.n_patches(); ++patch)
      for (int side = 0; side < 6; ++side)
        if (kinds[patch][side] == SideKind::wall)
          for (RimArc &arc : upper_edges(shape(patch), side, top(), box.diameter()))
            arcs.push_back(std::move(arc));
    // A contour scan starts where its loop does, which is at the last of its arcs.
    std::reverse(arcs.begin(), arcs.end());

    std::vector<Outline::Edge> ends(arcs.size());
    for (std::size_t a = 0; a < arcs.size(); ++a)
      ends[a] = {arcs[a].points.front(), arcs[a].points.back()};
    std::vector<Loop> loops;
    for (const std::vector<int> &chain : chain_in_loops(ends))
      {
        Loop &loop = loops.emplace_back();
        for (std::size_t i = 0; i < chain.size(); ++i)
          {
            const RimArc &arc = arcs[chain[i]];
            if (norm(ends[chain[(i + 1) % chain.size()]].from - arc.points.back()) >
                widest_gap * box.diameter())
              refuse(
                pieces[0].origin,
                "the rim of the top is open at {} m, where a side is partly top and partly wall. Split the patch there.",
                to_string(arc.points.back()));
            loop.insert(loop.end(), arc.points.begin(), arc.points.end() - 1);
            slopes.insert(slopes.end(), arc.slopes.begin(), arc.slopes.end());
          }
      }
    top_face = Outline(std::move(loops));
  }
} // namespace saiga
