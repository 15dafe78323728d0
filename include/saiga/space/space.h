/// @file
/// The finite-dimensional function space on a part.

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

  /// A point of a Space, given by its cell and its coordinates there. Space::locate() finds it.
  struct CellPoint
  {
    /// The number of the cell.
    int cell = 0;

    /// The coordinates in the cell, each from 0 to 1, as on deal.II's reference cell.
    Vec3 unit;
  };

  /// The functions on a part in which the numerical part of the temperature, the correction T̂, is
  /// sought. Splines, Lagrange elements and linear tetrahedra all have this one interface. It takes
  /// the place of deal.II's DoFHandler with its constraints.
  ///
  /// Cells and degrees of freedom are numbered from 0. Every MPI rank knows all of them, and owns a
  /// consecutive range of the cells. A field is a std::vector with one coefficient for every degree
  /// of freedom. The shape functions of a cell are called its nodes, and their coefficients follow
  /// from the field's by gather(). To assemble a matrix, see Mesh.
  class Space
  {
  public:
    /// Builds the mesh and the basis. All MPI ranks must make this call.
    /// @param part The solid, as far as it is built.
    /// @param tree The cells, from plan_mesh() for the same basis and degree.
    /// @param kind The kind of basis.
    /// @param degree The polynomial degree: from 1 to 4, and 1 for tetrahedra.
    /// @throws std::invalid_argument for another degree, or for tetrahedra on a sliced part or a
    ///   refined tree.
    /// @throws InputError if a tetrahedron comes out flat or inside out.
    Space(std::shared_ptr<const Part> part, CellTree tree, Basis kind, int degree);

    /// Frees the mesh and the basis. Any Element of this space is invalid from then on.
    ~Space();

    /// The solid that the functions live on.
    const Part &
    part() const
    {
      return *solid;
    }

    /// The tree whose leaves are the cells.
    const CellTree &
    tree() const
    {
      return cell_tree;
    }

    /// The basis functions, with the numbering of the nodes and of the degrees of freedom.
    const HierarchicalBasis &
    basis() const
    {
      return *functions;
    }

    /// The triangulation, the mapping and the finite element, for use with dealii::FEValues.
    const Mesh &
    mesh() const
    {
      return *deal;
    }

    /// Whether the functions are splines, Lagrange elements or linear tetrahedra.
    Basis
    basis_kind() const
    {
      return chosen;
    }

    /// The polynomial degree in each direction.
    int
    degree() const
    {
      return functions->degree();
    }

    /// The number of cells on all ranks together. The six tetrahedra of a hexahedron count as one.
    int
    n_cells() const;

    /// The number of degrees of freedom on all ranks together.
    int
    n_dofs() const
    {
      return functions->n_dofs();
    }

    /// The numbers of the cells that this MPI rank owns.
    NumberRange
    owned_cells() const;

    /// The leaf of the tree() in which the cell with the number @p cell lies.
    const Address &
    address(int cell) const;

    /// The numbers of the cells in a @p leaf of the tree(). A spline part has exactly one. A sliced
    /// part has one for each separate piece of solid in the leaf, so there may be several or none.
    NumberRange
    cells_in(const Address &leaf) const;

    /// The piece of a sliced part's solid that a @p cell holds, or a null pointer for a spline
    /// part. The type is private to the library: use volume_points() and facets() to integrate over
    /// it.
    const Chunk *
    chunk(int cell) const;

    /// Whether a @p cell of a sliced part is only partly solid, or has a wall that is not a side of
    /// the patch. Such a cell needs volume_points() and facets() in place of a Gauss rule. It is
    /// false for all cells of a spline part.
    bool
    is_cut(int cell) const;

    /// The geometry and the shape functions of a @p cell.
    Element
    element(int cell) const;

    /// The cell and the unit coordinates of a @p location, which must come from Part::locate() of
    /// this space's part().
    CellPoint
    locate(const Location &location) const;

    /// What a @p side of a @p cell borders on. Inside a patch it is SideKind::interface. Sides are
    /// numbered from 0 to 5 like deal.II's faces.
    SideKind
    side_kind(int cell, int side) const;

    /// The degrees of freedom whose functions are not zero on a @p cell, in ascending order. Where
    /// levels of refinement meet, their number differs from that of the cell's nodes.
    std::vector<int>
    dofs(int cell) const;

    /// Computes the extraction matrix C of a cell, which writes the global basis functions as sums
    /// of the polynomials of Mesh::finite_element(). A matrix K of those polynomials becomes C K Cᵀ
    /// for the global functions.
    /// @param cell The number of the cell.
    /// @param dofs What dofs() returns for that cell.
    /// @param transposed Is resized and set to Cᵀ: entry `[b][i]` is the weight of polynomial b in
    ///   the function `dofs[i]`. The polynomials are in lexicographic order, and Mesh::Piece::rows
    ///   translates from deal.II's.
    void
    extraction(int cell, const std::vector<int> &dofs, Dense<double> &transposed) const;

    /// Sets @p at_nodes to the coefficients of the shape functions of a @p cell, for the field that
    /// has the @p coefficients at all n_dofs() degrees of freedom. Element::field() takes the
    /// result.
    void
    gather(int cell, const std::vector<double> &coefficients, NodeValues &at_nodes) const;

    /// Adds a right-hand side that was integrated against the nodes to one for the degrees of
    /// freedom: the transpose of gather(), for all cells at once. It does not communicate.
    /// @param node_loads One entry for each of the `basis().n_nodes()` nodes, numbered as
    ///   `basis().nodes(cell)` gives them.
    /// @param dof_loads One entry for each of the n_dofs() degrees of freedom, which is added to.
    void
    distribute(const std::vector<double> &node_loads, std::vector<double> &dof_loads) const;

    /// The value and the gradient in space, at a @p point, of the field that has the
    /// @p coefficients at all n_dofs() degrees of freedom. The point may lie in a cell of any rank.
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
