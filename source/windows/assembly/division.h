#pragma once

#include <saiga/windows/assembly/dof_map.h>

namespace saiga
{
  /// The cells that this rank assembles, in their order. Ranks get equally many. They take separate
  /// bodies in turn, and cut one in slices across its longest direction, so that they share few
  /// nodes.
  std::vector<int>
  cells_of_this_rank(const DoFMap &dofs);
} // namespace saiga
