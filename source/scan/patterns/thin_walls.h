#pragma once

#include <saiga/geometry/outline.h>

namespace saiga
{
  /// The points of a line that is scanned without turning the laser off, in m.
  using Polyline = std::vector<Vec3>;

  /// Tracks along the middle of whatever is narrower than a @p width in a @p layer: fins, walls,
  /// tips sharper than about 60°, and pins. They leave out what lies within half a @p spacing of
  /// the @p strokes. A stroke that is shorter than the spacing melts too little to count, and is
  /// removed if a track passes over it.
  std::vector<Polyline>
  thin_wall_tracks(const Outline         &layer,
                   std::vector<Polyline> &strokes,
                   double                 width,
                   double                 spacing);
} // namespace saiga
