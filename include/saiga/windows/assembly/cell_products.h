#pragma once

#include <saiga/geometry/trimming.h>
#include <saiga/windows/assembly/coarse_mesh.h>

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

  /// How the nodes of a cell divide into a plan and a depth.
  struct CellSplit
  {
    /// For @p m functions along each direction, and CellProducts::vertical.
    CellSplit(int m, int vertical);

    /// The step between nodes that lie above each other, and their number.
    int stride, depth;
    /// The first node of each function of the plan.
    std::vector<int> in_plan;
    /// The two functions of each node.
    std::vector<std::pair<int, int>> indices;
  };

  std::size_t
  bytes_of_matrices(const CellMatrices &matrices);

  /// The matrices of a @p cell, with lengths in the size of its level, so that they are of size 1.
  struct CellIntegrator
  {
    const Levels &levels;
    /// It tabulates the functions of level 0. Windows live for milliseconds, which is less than it
    /// takes to make a triangulation, so they tabulate their own.
    const CoarseMesh &mesh;
    /// The plans and depths that uncut cells share.
    const LRUCache<CellMatrices> &factors;
    Address                       cell;

    /// Over a @p part of its unit cube.
    CellProducts
    uncut(const Box &part) const;

    /// Over @p prisms in a cell that is a box.
    CellProducts
    cut(const std::vector<Prism> &prisms) const;
  };
} // namespace saiga
