#pragma once

#include <saiga/geometry/patch.h>
#include <saiga/spline/topology.h>

namespace saiga
{
  /// Whether a side has shrunk to a line or a point. @p size is that of the whole part.
  bool
  is_collapsed(const NurbsVolume &shape, int side, double size);

  /// Finds the interfaces and seams from the geometry alone. Reverses and exchanges parameters
  /// until every patch is right-handed and neighbours agree in direction.
  Topology
  join_patches(std::vector<Patch> &patches, double size);

  /// The breakpoints of all patches on one line, each with the least continuity that any has there.
  std::vector<Breakpoint>
  shared_breakpoints(const std::vector<Patch> &patches, const Topology &topology, int line);
} // namespace saiga
