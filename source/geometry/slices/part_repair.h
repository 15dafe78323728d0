#pragma once

#include <saiga/geometry/stack.h>

#include "raw_layer.h"

namespace saiga
{
  /// The width of a wall that is a single vector, in metres, if the user gives none.
  constexpr double usual_wall_width = 1e-4;

  /// Decides what is solid in the layers of any kind of file. What has one plain meaning is
  /// repaired, with one warning for each kind of fault, and the rest is refused with its place. A
  /// @p wall_width other than 0 also says that the file holds walls, which settles doubtful lines.
  Stack
  repair_part(RawPart part, double wall_width);
} // namespace saiga
