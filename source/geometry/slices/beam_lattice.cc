#include "facets.h"
#include "geometry/clipping.h"

namespace saiga
{
  namespace
  {
    /// A circle becomes a polygon of the same area, whose distance from it is 0.6 % of the radius.
    constexpr int n_corners = 24;

    /// Flat ends reach further by this share of the radius, so that rounding leaves no crack
    /// between one and what it touches.
    constexpr double overlap = 1e-3;

    /// The corners of such a polygon around the unit vector @p axis, for the radius 1.
    std::array<Vec3, n_corners>
    circle_around(const Vec3 &axis)
    {
      constexpr double angle = 2 * pi / n_corners;

      const Vec3 side = cross(axis, std::abs(axis.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}),
                 u = std::sqrt(angle / std::sin(angle)) / norm(side) * side, v = cross(axis, u);
      std::array<Vec3, n_corners> corners;
      for (int c = 0; c < n_corners; ++c)
        corners[c] = std::cos(c * angle) * u + std::sin(c * angle) * v;
      return corners;
    }

    /// The gradient of the placed coordinate @p d in the lattice's own coordinates.
    Vec3
    gradient(const Placement &placement, const int d)
    {
      return {placement.linear[0][d], placement.linear[1][d], placement.linear[2][d]};
    }

    /// The box of a placed ball, or with a unit vector as @p axis, of the disc across that.
    Box
    round_box(const Placement &placement, const Vec3 &center, const double radius, const Vec3 &axis)
    {
      Vec3 reach;
      for (int d = 0; d < 3; ++d)
        reach[d] = radius * norm(gradient(placement, d) - dot(gradient(placement, d), axis) * axis);
      return {placement(center) - reach, placement(center) + reach};
    }

    Vec3
    axis_of(const BeamLattice::Beam &beam)
    {
      return (beam.ends[1] - beam.ends[0]) / norm(beam.ends[1] - beam.ends[0]);
    }

    Box
    box_of(const BeamLattice::Beam &beam, const Placement &placement)
    {
      Box box;
      for (const int end : {0, 1})
        box.add(round_box(placement, beam.ends[end], beam.radii[end], axis_of(beam)));
      return box;
    }

    Box
    box_of(const BeamLattice::Ball &ball, const Placement &placement)
    {
      const Box whole = round_box(placement, ball.center, ball.radius, {});
      Box       box   = round_box(placement, ball.center, ball.radius, ball.pole);
      for (int d = 0; d < 3; ++d)
        if (dot(gradient(placement, d), ball.pole) > 0)
          box.upper[d] = whole.upper[d];
        else
          box.lower[d] = whole.lower[d];
      return box;
    }

    /// Where the edges of a frustum pass the height @p z.
    Loop
    section_of(const BeamLattice::Beam &beam, const Placement &placement, const double z)
    {
      const Vec3                                 axis   = axis_of(beam);
      const auto                                 circle = circle_around(axis);
      std::array<std::array<Vec3, n_corners>, 2> rings;
      for (const int end : {0, 1})
        for (int c = 0; c < n_corners; ++c)
          rings[end][c] = placement(beam.ends[end] +
                                    beam.radii[end] * (circle[c] + (2 * end - 1) * overlap * axis));

      Loop corners;
      for (int c = 0, last = n_corners - 1; c < n_corners; last = c++)
        for (const auto &[a, b] : {Outline::Edge{rings[0][c], rings[1][c]},
                                   Outline::Edge{rings[0][c], rings[0][last]},
                                   Outline::Edge{rings[1][c], rings[1][last]}})
          if ((a.z > z) != (b.z > z))
            corners.push_back(between(a, b, (z - a.z) / (b.z - a.z)));
      return corners;
    }

    Loop
    section_of(const BeamLattice::Ball &ball, const Placement &placement, const double z)
    {
      const Vec3   slope = gradient(placement, 2), up = slope / norm(slope);
      const double rise   = (z - placement(ball.center).z) / norm(slope),
                   radius = std::sqrt(std::max(ball.radius * ball.radius - rise * rise, 0.));
      const auto circle   = circle_around(up);

      Loop corners;
      for (int c = 0, last = n_corners - 1; c < n_corners; last = c++)
        {
          const Vec3   a = rise * up + radius * circle[last], b = rise * up + radius * circle[c];
          const double depth_a = dot(a, ball.pole) + overlap * ball.radius,
                       depth_b = dot(b, ball.pole) + overlap * ball.radius;
          if ((depth_a > 0) != (depth_b > 0))
            corners.push_back(
              placement(ball.center + between(a, b, depth_a / (depth_a - depth_b))));
          if (depth_b > 0)
            corners.push_back(placement(ball.center + b));
        }
      return corners;
    }

    /// Puts the @p corners of a convex polygon in counter-clockwise order.
    Loop
    in_order(Loop corners)
    {
      Vec3 center;
      for (const Vec3 &corner : corners)
        center += corner / double(corners.size());
      for (Vec3 &corner : corners)
        corner.z = std::atan2(corner.y - center.y, corner.x - center.x);
      std::sort(
        corners.begin(), corners.end(), [](const Vec3 &a, const Vec3 &b) { return a.z < b.z; });
      return corners;
    }

    template <typename Visit>
    void
    for_each_body(const BeamLattice &lattice, const Visit &visit)
    {
      std::for_each(lattice.beams.begin(), lattice.beams.end(), visit);
      std::for_each(lattice.balls.begin(), lattice.balls.end(), visit);
    }
  } // namespace

  Box
  box_of(const BeamLattice &lattice)
  {
    Box box;
    for_each_body(lattice, [&](const auto &body) { box.add(box_of(body, lattice.placement)); });
    return box;
  }

  void
  add_sections(const BeamLattice         &lattice,
               const std::vector<double> &heights,
               std::vector<RawLayer>     &layers)
  {
    // Only the bodies that each height cuts are listed, so that one layer's polygons live at a
    // time.
    const std::size_t                     n_beams = lattice.beams.size();
    std::vector<std::vector<std::size_t>> cut(heights.size());
    std::size_t                           number = 0;
    for_each_body(lattice, [&](const auto &body) {
      const Box box = box_of(body, lattice.placement);
      for (auto z = std::lower_bound(heights.begin(), heights.end(), box.lower.z);
           z != heights.end() && *z <= box.upper.z;
           ++z)
        cut[z - heights.begin()].push_back(number);
      ++number;
    });

    const ClipperGrid grid(box_of(lattice));
    for (std::size_t h = 0; h < heights.size(); ++h)
      {
        std::vector<Loop> polygons;
        for (const std::size_t b : cut[h])
          polygons.push_back(in_order(
            b < n_beams ? section_of(lattice.beams[b], lattice.placement, heights[h]) :
                          section_of(lattice.balls[b - n_beams], lattice.placement, heights[h])));
        for (Loop &loop : grid.loops(wound_around(grid.paths(polygons)), heights[h]))
          layers[h].beams.push_back(std::move(loop));
      }
  }
} // namespace saiga
