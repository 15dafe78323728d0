#pragma once

#include <saiga/geometry/outline.h>

#include <clipper.hpp>

namespace saiga
{
  /// A step of a ClipperGrid, as a share of its box's diameter. Coordinates then stay below 2^30,
  /// up to which Clipper's arithmetic is fast.
  constexpr double clipper_step = 2e-9;

  /// The rounding of a file in single precision, in such steps. Corners that stand out by less are
  /// cleaned away.
  constexpr double rounding_steps = 200;

  /// In such steps. Two contours that are this near were meant to touch, and only rounding has
  /// parted them.
  constexpr double crack_steps = 10 * rounding_steps;

  /// Clipper computes with integers. This grid converts to them and back.
  struct ClipperGrid
  {
    explicit ClipperGrid(const Box &box)
      : origin(box.center())
      , spacing(box.diameter() * clipper_step)
    {}

    ClipperLib::IntPoint
    integers(const Vec3 &x) const
    {
      return {std::llround((x.x - origin.x) / spacing), std::llround((x.y - origin.y) / spacing)};
    }

    Vec3
    point(const ClipperLib::IntPoint &p, const double z) const
    {
      return {origin.x + spacing * double(p.X), origin.y + spacing * double(p.Y), z};
    }

    ClipperLib::Paths
    paths(const std::vector<Loop> &loops) const
    {
      ClipperLib::Paths all(loops.size());
      for (std::size_t l = 0; l < loops.size(); ++l)
        for (const Vec3 &x : loops[l])
          all[l].push_back(integers(x));
      return all;
    }

    std::vector<Loop>
    loops(const ClipperLib::Paths &paths, const double z) const
    {
      std::vector<Loop> all;
      for (const auto &points : paths)
        if (points.size() > 2)
          {
            Loop &loop = all.emplace_back();
            for (const auto &p : points)
              loop.push_back(point(p, z));
          }
      return all;
    }

    Vec3   origin;
    double spacing;
  };

  /// By the usual @p rule, a point is inside paths that wind around it.
  inline ClipperLib::Paths
  clip(const ClipperLib::Paths       &a,
       const ClipperLib::Paths       &b,
       const ClipperLib::ClipType     operation,
       const ClipperLib::PolyFillType rule = ClipperLib::pftNonZero)
  {
    ClipperLib::Clipper clipper;
    clipper.AddPaths(a, ClipperLib::ptSubject, true);
    clipper.AddPaths(b, ClipperLib::ptClip, true);
    ClipperLib::Paths result;
    clipper.Execute(operation, result, rule);
    return result;
  }

  /// What @p paths wind around counter-clockwise more often than clockwise.
  inline ClipperLib::Paths
  wound_around(const ClipperLib::Paths &paths)
  {
    return clip(paths, {}, ClipperLib::ctUnion, ClipperLib::pftPositive);
  }

  /// Fills the slits that are narrower than @p width, and keeps the corners. With a negative width
  /// it removes the slivers instead.
  inline ClipperLib::Paths
  without_slits(ClipperLib::Paths paths, const double width)
  {
    // A corner is cut off only if its mitre would be this many times as long as the offset, so all
    // but needles come back as they were.
    constexpr double mitre_limit = 10;
    // A narrow slit is cleaned more finely, so that it is still this many roundings wide.
    constexpr double roundings_in_slit = 10;

    for (const double distance : {width / 2, -width / 2})
      {
        ClipperLib::ClipperOffset offset(mitre_limit);
        offset.AddPaths(paths, ClipperLib::jtMiter, ClipperLib::etClosedPolygon);
        offset.Execute(paths, distance);
      }
    ClipperLib::CleanPolygons(paths, std::min(rounding_steps, std::abs(width) / roundings_in_slit));
    return paths;
  }

  inline double
  area_of(const ClipperLib::Paths &paths)
  {
    double area = 0;
    for (const ClipperLib::Path &path : paths)
      area += ClipperLib::Area(path);
    return area;
  }
} // namespace saiga
