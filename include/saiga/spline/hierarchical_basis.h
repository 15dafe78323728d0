/// @file
/// The basis functions on a locally refined mesh.

#pragma once

#include <saiga/spline/cell_tree.h>
#include <saiga/spline/line_basis.h>

namespace saiga
{
  /// The basis functions on a CellTree and their numbering: truncated hierarchical B-splines, or
  /// Lagrange elements with hanging nodes. They are continuous across patches. This class does the
  /// work of deal.II's DoFHandler and AffineConstraints.
  ///
  /// On a cell of level l, any field is a sum of the (p+1)³ tensor-product functions of level l,
  /// where p is the degree. These functions are called nodes. A node whose whole support is refined
  /// to level l is a degree of freedom. Any other takes its coefficient from level l - 1, by the
  /// two-scale relation that writes a coarse function as a sum of fine ones. For B-splines that is
  /// exactly the truncated basis. For Lagrange elements it gives the hanging-node constraints.
  /// Without refinement it is the tensor-product basis.
  class HierarchicalBasis
  {
  public:
    /// Builds the basis, and numbers its degrees of freedom as they first appear on the cells.
    /// @param tree The mesh. It need not outlive the basis.
    /// @param cells The leaves of the tree. Other functions name a cell by its index in this list.
    /// @param family B-splines or Lagrange elements.
    /// @param degree The polynomial degree in each direction.
    /// @param neighbors Empty, unless the solid fills only some of a single patch, as a sliced part
    ///   does. Then @p cells lists each leaf once for each connected piece of solid in it, in a
    ///   row, and this gives for each entry those that it touches. A function gets one copy for
    ///   each connected part of its support, so that none carries heat across a gap.
    HierarchicalBasis(const CellTree                      &tree,
                      const std::vector<Address>          &cells,
                      Family                               family,
                      int                                  degree,
                      const std::vector<std::vector<int>> &neighbors = {});

    /// One summand of a node's coefficient: a weight times the value of a degree of freedom.
    struct Term
    {
      /// The number of the degree of freedom.
      int dof;

      /// The factor by which its value is multiplied.
      double weight;
    };

    /// The polynomial degree p in each direction.
    int
    degree() const
    {
      return p;
    }

    /// The number of degrees of freedom on the whole mesh.
    int
    n_dofs() const
    {
      return dofs_before.back();
    }

    /// The number of nodes on the whole mesh: the degrees of freedom, and the functions whose
    /// coefficients follow from those.
    int
    n_nodes() const
    {
      return int(rows.size());
    }

    /// The number of nodes on each cell, (p+1)³.
    int
    nodes_per_cell() const
    {
      return (p + 1) * (p + 1) * (p + 1);
    }

    /// A pointer to the nodes_per_cell() numbers of the nodes on a @p cell. The first direction
    /// runs fastest.
    const int *
    nodes(const int cell) const
    {
      return &cell_nodes[std::size_t(cell) * nodes_per_cell()];
    }

    /// The coefficient of a @p node, as a weighted sum of degrees of freedom. A node that is itself
    /// a degree of freedom has one term, of weight 1.
    const std::vector<Term> &
    terms(const int node) const
    {
      return rows[node];
    }

    /// The numbers of all degrees of freedom, in an order that does not depend on that of the
    /// cells. A vector that is saved in this order can be read on another number of MPI ranks.
    std::vector<int>
    canonical_order() const;

    /// The one-dimensional basis in a @p direction (0, 1 or 2), on the patch and the level of
    /// @p cell. The cell's nodes are products of the functions of three such bases.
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
