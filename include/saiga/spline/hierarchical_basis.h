#pragma once

#include <saiga/spline/cell_tree.h>
#include <saiga/spline/line_basis.h>

namespace saiga
{
  /// The truncated hierarchical basis on a CellTree, continuous across patches.
  ///
  /// On a cell of level l, any field is a sum of the (p+1)³ tensor-product functions of level l,
  /// which we call nodes. A node whose whole support is refined to level l is a degree of freedom.
  /// Any other takes its coefficient from level l - 1 by the two-scale relation. For B-splines that
  /// is exactly the truncated basis. For Lagrange elements it gives the hanging-node constraints.
  /// Without refinement it is the tensor-product basis.
  class HierarchicalBasis
  {
  public:
    /// Degrees of freedom are numbered as they first appear in @p cells, which are leaves.
    ///
    /// A part of one patch may be trimmed. Each leaf is then listed once for each connected piece
    /// of the part in it, in a row, and @p neighbors tells which pieces touch. A function then
    /// falls into one copy for each connected part of its support, so that none carries heat across
    /// a gap.
    HierarchicalBasis(const CellTree                      &tree,
                      const std::vector<Address>          &cells,
                      Family                               family,
                      int                                  degree,
                      const std::vector<std::vector<int>> &neighbors = {});

    struct Term
    {
      int    dof;
      double weight;
    };

    int
    degree() const
    {
      return p;
    }

    int
    n_dofs() const
    {
      return dofs_before.back();
    }

    int
    n_nodes() const
    {
      return int(rows.size());
    }

    int
    nodes_per_cell() const
    {
      return (p + 1) * (p + 1) * (p + 1);
    }

    /// The number of degrees of freedom that first appear on the cells before this one.
    int
    n_dofs_before(const int cell) const
    {
      return dofs_before[cell];
    }

    /// The nodes_per_cell() nodes of a cell. The first direction runs fastest.
    const int *
    nodes(const int cell) const
    {
      return &cell_nodes[std::size_t(cell) * nodes_per_cell()];
    }

    /// A node's coefficient in terms of the degrees of freedom.
    const std::vector<Term> &
    terms(const int node) const
    {
      return rows[node];
    }

    /// The degrees of freedom in an order that does not depend on that of the cells.
    std::vector<int>
    canonical_order() const;

    /// The factor of a cell's nodes in one direction.
    const LineBasis &
    line_basis(const Address &cell, const int direction) const
    {
      return bases[lines[cell.patch][direction]][cell.level];
    }

  private:
    class Builder;

    int                                 p;
    std::vector<Triple>                 lines;
    std::vector<std::vector<LineBasis>> bases; // by line, then level
    std::vector<int>                    cell_nodes, dofs_before{0};
    std::vector<std::vector<Term>>      rows;
    std::vector<std::pair<std::uint64_t, std::pair<std::uint64_t, int>>> dof_names;
  };
} // namespace saiga
