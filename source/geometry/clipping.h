#pragma once

#include <saiga/geometry/outline.h>

#include <polyclipping/clipper.hpp>

namespace saiga
{
  /// Clipper computes with integers. This grid is as fine as its fast arithmetic allows.
  struct ClipperGrid
  {
    explicit ClipperGrid(const Box &box) : origin(box.center()), spacing(box.diameter() * 2e-9) {}

    ClipperLib::Path path(const Loop &loop) const
    {
      ClipperLib::Path points;
      for (const Vec3 &point : loop)
        points.emplace_back(std::llround((point.x - origin.x) / spacing), std::llround((point.y - origin.y) / spacing));
      return points;
    }

    ClipperLib::Paths paths(const std::vector<Loop> &loops) const
    {
      ClipperLib::Paths all;
      for (const Loop &loop : loops)
        all.push_back(path(loop));
      return all;
    }

    std::vector<Loop> loops(const ClipperLib::Paths &paths, const double z) const
    {
      std::vector<Loop> all;
      for (const auto &points : paths)
        if (points.size() > 2)
          {
            Loop &loop = all.emplace_back();
            for (const auto &point : points)
              loop.push_back({origin.x + spacing * double(point.X), origin.y + spacing * double(point.Y), z});
          }
      return all;
    }

    Vec3 origin;
    double spacing;
  };
}
