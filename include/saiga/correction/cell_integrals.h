#pragma once

#include <saiga/base/dense.h>

#include <vector>

namespace saiga
{
  /// The functions of a cell at quadrature points, in one, two or three dimensions. A function has
  /// a column. A point has one row of `values`, and one row of `gradients` for each dimension.
  struct ShapeTables
  {
    Dense<double>       values, gradients;
    std::vector<double> weights;

    void
    reset(std::size_t n_points, std::size_t dimension, std::size_t n_functions);
  };

  struct CellMatrices
  {
    Dense<double> mass, stiffness;
  };

  /// The weak form of the heat equation, for every basis and mesh: adds ∫ φ ψ to the mass matrix,
  /// and ∫ ∇φ·∇ψ to the stiffness matrix.
  void
  add_cell_integrals(const ShapeTables &tables, CellMatrices &sums);
} // namespace saiga
