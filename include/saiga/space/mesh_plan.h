/// @file
/// Choosing a mesh from the scan path.

#pragma once

#include <saiga/space/discretization.h>
#include <saiga/space/wall_survey.h>
#include <saiga/spline/cell_tree.h>

namespace saiga
{
  /// Chooses the cells of a mesh, which are small where the beam passes a wall and grow away from
  /// there. It solves nothing, and does not communicate.
  /// @param part The solid, as far as it is built.
  /// @param survey The distances between the path and the walls of that solid.
  /// @param discretization The basis, the degree, the accuracy and the kind of refinement.
  ///   `adaptive` and `windows` get the mesh of `local`, and tetrahedra always get a tensor-product
  ///   mesh.
  /// @param kinks For each line of the part's topology, parameters at which the splines of a
  /// `local`
  /// mesh are merely continuous. It may be empty.
  /// @return The cells, for a Space of the same basis and degree.
  /// @throws MeshTooLarge if there would be more cells than the limit.
  /// @throws InputError if there would be more cells in one row than an Address can count.
  /// @throws std::invalid_argument if the basis does not have that degree.
  CellTree
  plan_mesh(const Part                             &part,
            const WallSurvey                       &survey,
            const Discretization                   &discretization,
            const std::vector<std::vector<double>> &kinks = {});
} // namespace saiga
