#pragma once

#include <saiga/geometry/patch.h>
#include <saiga/spline/topology.h>

namespace saiga
{
  /// Whether a @p side of @p shape has shrunk to a line or a point. @p size is the part's diameter,
  /// which scales the tolerance.
  bool
  is_collapsed(const NurbsVolume &shape, int side, double size);

  /// Finds the sides of the @p patches that coincide, from the geometry alone. It reverses and
  /// exchanges their parameters until every patch is right-handed and neighbours agree in
  /// direction. @p size is the part's diameter. Throws an InputError if patches overlap or form a
  /// twisted ring.
  Topology
  join_patches(std::vector<Patch> &patches, double size);

  /// The breakpoints of all patches along one @p line of the @p topology, each with the least
  /// continuity that any patch has there. A mesh must have them all.
  std::vector<Breakpoint>
  shared_breakpoints(const std::vector<Patch> &patches, const Topology &topology, int line);
} // namespace saiga
