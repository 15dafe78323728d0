#pragma once

#include <saiga/base/dense.h>
#include <saiga/base/index.h>
#include <saiga/geometry/part.h>
#include <saiga/space/discretization.h>
#include <saiga/space/element.h>
#include <saiga/spline/hierarchical_basis.h>

#include <memory>

namespace saiga
{
  class Mesh;
  struct Chunk;

  /// A point by its cell and its unit coordinates there.
  struct CellPoint
  {
    int  cell = 0;
    Vec3 unit;
  };

  /// The functions in which T̂ is sought: splines, Lagrange elements or linear tetrahedra behind
  /// one interface. Every rank knows all cells and functions, and owns a range of each.
  class Space
  {
  public:
    /// Collective. The @p tree comes from plan_mesh(), for the same basis and degree.
    Space(std::shared_ptr<const Part> part, CellTree tree, Basis kind, int degree);
    ~Space();

    const Part &
    part() const
    {
      return *solid;
    }

    const CellTree &
    tree() const
    {
      return cell_tree;
    }

    const HierarchicalBasis &
    basis() const
    {
      return *functions;
    }

    /// The deal.II objects.
    const Mesh &
    mesh() const
    {
      return *deal;
    }

    Basis
    basis_kind() const
    {
      return chosen;
    }

    int
    degree() const
    {
      return functions->degree();
    }

    int
    n_cells() const;

    int
    n_dofs() const
    {
      return functions->n_dofs();
    }

    NumberRange
    owned_cells() const;
    NumberRange
    owned_dofs() const;

    const Address &
    address(int cell) const;
    /// The cells in a leaf of the tree. In a sliced part there is one for each chunk, so there may
    /// be several or none.
    NumberRange
    cells_in(const Address &leaf) const;

    /// What a cell holds of a sliced part, which only the library can look into. Null for other
    /// parts.
    const Chunk *
    chunk(int cell) const;

    /// Whether a cell is only partly inside the part, or has a wall that is none of its sides.
    bool
    is_cut(int cell) const;
    Element
    element(int cell) const;
    CellPoint
    locate(const Location &location) const;

    /// What that side of a cell is. Between cells it is an interface. Sides are numbered like
    /// deal.II's faces.
    SideKind
    side_kind(int cell, int side) const;

    /// The degrees of freedom that are not zero on a cell, in ascending order.
    std::vector<int>
    dofs(int cell) const;

    /// The transpose of the cell's extraction matrix C. Entry [b][i] is the share of polynomial b
    /// in the function `dofs[i]`. The polynomials are in lexicographic order: see Mesh::Piece.
    void
    extraction(int cell, const std::vector<int> &dofs, Dense<double> &transposed) const;

    /// The coefficients of a cell's nodes, from those of all degrees of freedom.
    void
    gather(int cell, const std::vector<double> &coefficients, NodeValues &at_nodes) const;

    /// The transpose of gather(): adds the loads on all nodes to those on the degrees of freedom.
    /// Nodes are numbered by `basis().nodes(cell)`.
    void
    distribute(const std::vector<double> &node_loads, std::vector<double> &dof_loads) const;

    ValueAndGradient
    evaluate(const std::vector<double> &coefficients, const CellPoint &point) const;

  private:
    std::vector<std::vector<int>>
    chunk_neighbors() const;

    std::shared_ptr<const Part>                    solid;
    CellTree                                       cell_tree;
    Basis                                          chosen;
    std::unique_ptr<Mesh>                          deal;
    std::unique_ptr<HierarchicalBasis>             functions;
    std::unordered_map<std::uint64_t, NumberRange> numbers;
    std::vector<Chunk>                             chunks;
  };
} // namespace saiga
