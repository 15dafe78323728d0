#pragma once

#include <saiga/geometry/part.h>
#include <saiga/space/boundary_id.h>

namespace saiga
{
  /// A few hundred points that are spread over one piece of a part's surface.
  std::vector<Vec3>
  points_on(const Part &part, BoundaryId id);

  /// The same for its volume, with some on its surface.
  std::vector<Vec3>
  points_in(const Part &part);
} // namespace saiga
