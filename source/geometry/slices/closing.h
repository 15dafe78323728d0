#pragma once

#include "tracing.h"

namespace saiga
{
  /// Which gaps in polylines are bridged.
  enum class Gaps
  {
    /// Only those of a few microns, since the lines may well be meant to be open.
    tiny,
    /// The same for hatches, which are too many to look for overlaps, and often end on a contour.
    of_hatches,
    /// Short ones, and a missing last edge.
    plain,
    /// Also those that missing facets leave in a straight wall.
    of_facets
  };

  /// Polylines that were closed where that has one plain meaning, and the rest.
  struct Closing : Tracing
  {
    /// The edges that were added.
    Edges bridges;
    /// A place where pieces were joined.
    std::optional<Vec3> joint;
  };

  /// Closes polylines that may come in pieces, in any order and direction, and repeated.
  Closing
  close_polylines(RawContours polylines, Gaps gaps);

  /// The same for single edges. Sheets are left as they are, and the sense of each loop is 0.
  Closing
  close_edges(const Edges &edges, Gaps gaps);

  /// Whether a polyline encloses nothing worth speaking of, whichever way it is closed.
  bool
  is_straight(const std::vector<Vec3> &points);
} // namespace saiga
