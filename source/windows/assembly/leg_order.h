#pragma once

#include <saiga/windows/assembly/dof_map.h>

namespace saiga
{
  /// New numbers for the free nodes of a part of many bodies, pins or legs. An order by place mixes
  /// those, and each of them then widens the band of all others.
  ///
  /// The bodies come in turn. Within one, each connected group of the nodes that @p are_in_legs
  /// comes just before the first other node that it touches. Empty unless that narrows the band.
  std::vector<int>
  order_for_legs(const DoFMap &dofs, const std::vector<char> &are_in_legs);
} // namespace saiga
