#pragma once

#include "three_mf_package.h"

/// The ways in which an object of a 3MF file gives its own shape, in the unit of its model. The
/// errors name no place.
namespace saiga::three_mf
{
  /// Of a mesh or a slice.
  std::vector<Vec3>
  vertices_of(const Node &node);

  std::vector<Triangle>
  facets_of(const Node &mesh, const std::vector<Vec3> &vertices);

  /// The beams and balls of a <beamlattice>, before they are clipped.
  BeamLattice
  lattice_of(const Node &node, const std::vector<Vec3> &vertices);

  /// The upright walls of the slice stack with this @p id. Their sections are its polygons.
  std::vector<Triangle>
  walls_of_slices(Package &package, const Model &model, int id);
} // namespace saiga::three_mf
