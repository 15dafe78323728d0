#pragma once

#include <saiga/correction/cell_integrals.h>
#include <saiga/geometry/trimming.h>
#include <saiga/windows/grids/levels.h>

#include <memory>
#include <optional>

namespace saiga
{
  /// A cell's matrices as a sum of Kronecker products, which are far smaller than the matrices.
  /// Where the solid is a plan that is drawn straight up, ∫ φ ψ is an integral over the plan times
  /// one over the depth, and ∫ ∇φ·∇ψ is a sum of two such products.
  ///
  /// Any other cell has one term, whose "plan" is the whole cell and whose depth matrices are 1
  /// and 0.
  struct CellProducts
  {
    struct Term
    {
      std::shared_ptr<const CellMatrices> plan, depth;
    };

    std::vector<Term> terms;

    /// The direction of the depth, or -1 if there is none.
    int vertical = -1;

    /// For a single term. Cells above each other have the same plan if they have the same tag, and
    /// cells side by side have the same depth if they are filled over the same range.
    std::optional<std::int64_t> plan_tag{};
    std::array<double, 2>       filled{};
  };

  class CoarseMesh;

  /// The matrices of a @p cell, with lengths in the size of its level, so that they are of size 1.
  struct CellIntegrator
  {
    const Levels &levels;
    /// It tabulates the functions of level 0. Windows live for milliseconds, which is less than it
    /// takes to make a triangulation, so they tabulate their own.
    const CoarseMesh &mesh;
    Address           cell;

    /// Over the @p part of a cell that has no vertical direction.
    CellProducts
    general(const Box &part) const;

    /// Over the whole plan of an extruded cell.
    CellMatrices
    plan() const;

    /// Along its vertical direction, between two unit coordinates.
    CellMatrices
    depth(double from, double to) const;

    /// Over @p prisms in a cell that is a box.
    CellProducts
    cut(const std::vector<Prism> &prisms) const;
  };
} // namespace saiga
