#include "walls.h"

#include <saiga/geometry/model.h>

#include "geometry/clipping.h"

namespace saiga
{
  namespace
  {
    /// The widest slit between the walls of neighbouring hatches that is closed, in metres. Tracks
    /// that lie so close melt into each other.
    constexpr double widest_slit = 6e-5;

    /// Whether an edge gets further than @p depth into the solid, or with a @p side of -1 out of
    /// it.
    bool
    reaches(const Outline &solid, const Outline::Edge &edge, const int side, const double depth)
    {
      // Strides are as long as the room is, so an edge that follows the rim would take very many.
      constexpr double most_strides = 16;

      const double length       = norm(edge.to - edge.from),
                   least_stride = std::max(depth, length / most_strides);
      for (double s = 0;;)
        {
          const Vec3   point = between(edge.from, edge.to, length > 0 ? s / length : 0);
          const double room =
            depth - (solid.contains(point) ? side : -side) * solid.nearest_edge(point).distance;
          if (room < 0 || s == length)
            return room < 0;
          s = std::min(length, s + std::max(room, least_stride));
        }
    }

    ClipperLib::Paths
    thickened(const RawContours &lines, const ClipperGrid &grid, const double width)
    {
      // A line is a ring if its ends meet to this share of the width, and it encloses more than
      // this share of the width squared. One that only goes there and back does not.
      constexpr double most_gap = 0.01, least_area = 1e-4;

      ClipperLib::ClipperOffset offset;
      for (const RawContour &line : lines)
        {
          const bool is_ring = norm(line.points.back() - line.points.front()) < most_gap * width &&
                               std::abs(signed_area(line.points)) > least_area * width * width;
          offset.AddPaths(grid.paths({line.points}),
                          ClipperLib::jtMiter,
                          is_ring ? ClipperLib::etClosedLine : ClipperLib::etOpenButt);
        }
      ClipperLib::Paths walls;
      offset.Execute(walls, width / 2 / grid.spacing);
      return walls;
    }
  } // namespace

  Edges
  hatches_beside(const Outline &solid, const Edges &hatches, const double width)
  {
    Edges beside;
    for (const Outline::Edge &hatch : hatches)
      if (const Vec3 middle = between(hatch.from, hatch.to, 0.5);
          !solid.contains(middle) && solid.nearest_edge(middle, width / 2).item < 0 &&
          !reaches(solid, hatch, 1, width / 2))
        beside.push_back(hatch);
    return beside;
  }

  bool
  leaves(const Outline &solid, const std::vector<Vec3> &points, const double width)
  {
    // A line along the rim is a border pass and no wall, so it must leave by a margin: a tenth of
    // the width.
    constexpr double margins_in_width = 10;

    for (std::size_t i = 1; i < points.size(); ++i)
      if (reaches(solid, {points[i - 1], points[i]}, -1, width / margins_in_width))
        return true;
    return false;
  }

  std::vector<bool>
  bound_a_filling(const RawContours &rings, const Edges &hatches, const double width)
  {
    // A filling keeps some distance from its contour, and its tracks are wider than a support's. So
    // walls along its hatches need to cover only this share of the area.
    constexpr double least_cover = 0.45;
    // A hatch that is within this share of the width from a ring is a part of it.
    constexpr double on_ring = 0.1;

    if (rings.empty())
      return {};
    std::vector<Outline> outlines;
    std::vector<double>  areas;
    for (const RawContour &ring : rings)
      {
        outlines.emplace_back(std::vector<Loop>{ring.points});
        areas.push_back(std::abs(signed_area(ring.points)));
      }
    const BoxTree tree            = tree_of(outlines, &Outline::bounding_box);
    const auto    smallest_around = [&](const Vec3 &x, const double least_area) {
      int found = -1;
      tree.for_each_near({x, x}, 0, [&](const int r) {
        if (areas[r] > least_area && (found < 0 || areas[r] < areas[found]) &&
            outlines[r].contains(x))
          found = r;
      });
      return found;
    };

    // What the hatches must still cover in each ring, outside of the rings within it.
    std::vector<double> lack(rings.size(), 0);
    std::vector<int>    outer(rings.size());
    for (std::size_t r = 0; r < rings.size(); ++r)
      {
        lack[r] += least_cover * areas[r];
        if (outer[r] = smallest_around(rings[r].points[0], areas[r]); outer[r] >= 0)
          lack[outer[r]] -= least_cover * areas[r];
      }
    for (const auto &[from, to] : hatches)
      {
        const Vec3 middle = between(from, to, 0.5);
        bool       is_rim = false;
        tree.for_each_near({middle, middle}, on_ring * width, [&](const int r) {
          is_rim = is_rim || outlines[r].nearest_edge(middle, on_ring * width).item >= 0;
        });
        if (const int r = smallest_around(middle, 0); r >= 0 && !is_rim)
          lack[r] -= width * norm(to - from);
      }

    std::vector<bool> bounds(rings.size());
    for (std::size_t r = 0; r < rings.size(); ++r)
      bounds[r] = lack[r] < 0 || (outer[r] >= 0 && lack[outer[r]] < 0);
    return bounds;
  }

  Outline
  with_walls(const Outline     &solid,
             const RawContours &lines,
             const RawContours &hatches,
             const double       width)
  {
    Box box = solid.bounding_box();
    box.add(box_of(lines));
    box.add(box_of(hatches));
    if (box.diameter() > part_lengths.most) // the grid would be too coarse for the walls
      throw InputError(fmt::format(
        "with its lines the layer measures {:g} m, and the limit is {:g} m. Check the unit, and look for a stray point.",
        box.diameter(),
        part_lengths.most));
    const Vec3        room = (width + widest_slit) * Vec3{1, 1};
    const ClipperGrid grid({box.lower - room, box.upper + room});

    ClipperLib::Paths walls = thickened(lines, grid, width);
    for (ClipperLib::Path &path :
         without_slits(thickened(hatches, grid, width), widest_slit / grid.spacing))
      walls.push_back(std::move(path));
    ClipperLib::Paths all = clip(grid.paths(solid.loops()), walls, ClipperLib::ctUnion);
    ClipperLib::CleanPolygons(all, rounding_steps);
    return Outline(grid.loops(all, box.lower.z));
  }
} // namespace saiga
