#pragma once

#include <saiga/windows/assembly/domain.h>
#include <saiga/windows/problem.h>

namespace saiga
{
  /// The cells and the surface of a @p space, for the loads of a @p problem. All nodes are free,
  /// since Nitsche's terms hold the temperatures that are given. Domain::volumes is left to the
  /// caller, who has the mass matrix.
  Domain
  domain_of(const std::shared_ptr<const Space> &space, const Problem &problem);
} // namespace saiga
