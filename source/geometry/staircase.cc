#include <saiga/geometry/staircase.h>

#include "slices/facets.h"

namespace saiga
{
  namespace
  {
    /// Appends facets that follow one knot @p span of a @p side to a @p tolerance.
    void
    append_facets(const NurbsVolume     &shape,
                  const int              side,
                  const Box             &span,
                  const double           tolerance,
                  std::vector<Triangle> &facets)
    {
      constexpr double most_pieces = 200;

      // The two directions are ordered so that their product points outward.
      const int normal = side / 2, first = (normal + 2 - side % 2) % 3, second = 3 - normal - first;
      const auto at = [&](const double s, const double t) {
        Vec3 unit;
        unit[normal] = side % 2;
        unit[first]  = s;
        unit[second] = t;
        return shape.position(span.at(unit));
      };

      // A chord's error goes with the square of its length. These span half of the parameters.
      double along = 0, across = 0, twist = 0;
      for (const double s : {0.25, 0.5, 0.75})
        for (const double t : {0., 0.5, 1.})
          {
            along = std::max(
              along,
              norm(at(s, t) - nearest_on_segment(at(s, t), at(s - 0.25, t), at(s + 0.25, t))));
            across = std::max(
              across,
              norm(at(t, s) - nearest_on_segment(at(t, s), at(t, s - 0.25), at(t, s + 0.25))));
          }
      if (const Vec3 n = cross(at(1, 1) - at(0, 0), at(0, 1) - at(1, 0)); norm(n) > 0)
        twist = std::abs(dot(n, at(1, 0) - at(0, 0))) / norm(n) / 8;
      const auto pieces = [&](const double error) {
        return int(std::clamp(
          std::ceil(2 * std::sqrt(std::max(error, twist) / tolerance)), 1., most_pieces));
      };

      const int         n = pieces(along), m = pieces(across);
      std::vector<Vec3> points;
      for (int j = 0; j <= m; ++j)
        for (int i = 0; i <= n; ++i)
          points.push_back(at(double(i) / n, double(j) / m));
      for (int j = 0; j < m; ++j)
        for (int i = 0; i < n; ++i)
          {
            const Vec3 *const low = &points[j * (n + 1) + i], *const high = low + n + 1;
            facets.push_back({low[0], low[1], high[1]});
            facets.push_back({low[0], high[1], high[0]});
          }
    }

    std::vector<Triangle>
    wall_facets(const Part &part, const double tolerance)
    {
      std::vector<Triangle> facets;
      for (int patch = 0; patch < int(part.patches().size()); ++patch)
        for (int side = 0; side < 6; ++side)
          if (part.side_kind(patch, side) == SideKind::wall)
            for (const Box &span : part.shape(patch).spans())
              if ((side % 2 == 0 ? span.lower : span.upper)[side / 2] == side % 2)
                append_facets(part.shape(patch), side, span, tolerance, facets);
      return facets;
    }

    /// Leaves out the corners of a @p loop at which it runs straight on, within the @p slack.
    Loop
    without_straight_corners(const Loop &loop, const double slack)
    {
      Loop kept;
      for (std::size_t i = 0; i < loop.size(); ++i)
        if (const Vec3 &before = kept.empty() ? loop.back() : kept.back(),
            &after = i + 1 == loop.size() && !kept.empty() ? kept[0] : loop[(i + 1) % loop.size()];
            norm(loop[i] - nearest_on_segment(loop[i], before, after)) > slack)
          kept.push_back(loop[i]);
      return kept;
    }

    /// Neighbouring spans have facets of their own, so the @p edges of a section do not meet
    /// exactly.
    std::vector<Loop>
    joined(const std::vector<Outline::Edge> &edges, const double slack)
    {
      std::vector<Loop> loops;
      for (const std::vector<int> &chain : chain_in_loops(edges))
        {
          Loop loop;
          for (const int edge : chain)
            loop.push_back(edges[edge].from);
          if (loop = without_straight_corners(loop, slack); loop.size() >= 3)
            loops.push_back(std::move(loop));
        }
      return loops;
    }
  } // namespace

  Stack
  staircase(const Part         &part,
            const double        tolerance,
            const double        lowest,
            std::vector<double> heights)
  {
    // A chord errs to one side all along, so chords get less room than steps do.
    constexpr double chord_share = 0.1;
    // Below the lowest height, a slab is this share of its distance thick.
    constexpr double growth = 0.1;
    // This bounds the memory, at the cost of thicker slabs.
    constexpr double most_corners = 2e6;

    if (part.stack() != nullptr)
      return *part.stack();

    const double slack     = 1e-7 * part.bounding_box().diameter(),
                 thickness = std::max(2 * tolerance,
                                      (part.top() - lowest) * double(part.rim().edges().size()) /
                                        most_corners);
    heights.insert(heights.end(), {part.bottom(), part.top()});
    std::sort(heights.begin(), heights.end(), std::greater<>());
    std::vector<double> bounds{part.top()};
    for (const double height : heights)
      while (bounds.back() > height + 10 * slack)
        {
          const double rest = bounds.back() - height,
                       step = std::max(thickness, growth * (lowest - bounds.back()));
          bounds.push_back(height + rest * (1 - 1 / std::ceil(rest / step)));
        }
    std::reverse(bounds.begin(), bounds.end());

    std::vector<double> middles;
    for (std::size_t s = 1; s < bounds.size(); ++s)
      middles.push_back((bounds[s - 1] + bounds[s]) / 2);
    const auto sections = sections_of(wall_facets(part, chord_share * tolerance), middles);

    std::vector<Slab> slabs;
    for (std::size_t s = 0; s < sections.size(); ++s)
      if (std::vector<Loop> loops = joined(sections[s], slack); !loops.empty())
        slabs.push_back({slabs.empty() ? part.bottom() : slabs.back().top,
                         bounds[s + 1],
                         std::make_shared<const Outline>(std::move(loops))});
    return Stack(slabs);
  }
} // namespace saiga
