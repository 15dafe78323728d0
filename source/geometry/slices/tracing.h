#pragma once

#include <optional>

#include "raw_layer.h"

namespace saiga
{
  /// The polylines that a heap of edges makes.
  struct Tracing
  {
    /// Their senses are 0. A sheet is open, and its edges are given in both directions.
    RawContours closed, open, sheets;
    /// A place where an edge was given more than once.
    std::optional<Vec3> repeat;
  };

  /// Links the edges whose ends are within @p tolerance, with the same outcome in any order. An
  /// edge that is repeated counts once, unless it closes a second loop. A polyline runs the way
  /// that most of its edges do, and loops that touch stay apart. @p bodies is empty, or has one for
  /// each edge. With @p may_overlap a corner within another edge counts as a corner of that too.
  Tracing
  trace(const Edges            &edges,
        double                  tolerance,
        bool                    may_overlap,
        const std::vector<int> &bodies = {});
} // namespace saiga
