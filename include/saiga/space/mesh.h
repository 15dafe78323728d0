/// @file
/// The deal.II objects for assembling on a Space.

#pragma once

#include <saiga/geometry/part.h>
#include <saiga/space/boundary_id.h>
#include <saiga/space/discretization.h>
#include <saiga/spline/cell_tree.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/full_matrix.h>

namespace saiga
{
  class Space;

  /// What dealii::FEValues needs to integrate over a Space: a triangulation, a mapping, a finite
  /// element and a quadrature rule. Get it from Space::mesh().
  ///
  /// Hexahedra are the cells of a parallel::distributed::Triangulation, with FE_Bernstein for
  /// splines and FE_Q for Lagrange elements. p4est holds no tetrahedra, so for them each MPI rank
  /// has a triangulation of its own cells, with FE_SimplexP.
  /// Loop over pieces(), integrate a cell matrix K with the finite element, and add C K Cᵀ with the
  /// indices and the matrix C of CellDoFs. Faces on the surface have the boundary_ids. Any other
  /// face at the triangulation's boundary has `boundary_ids::count`. To hand a solution to deal.II,
  /// see NodalField.
  ///
  /// In a sliced part, a cell may reach out of the solid into the powder. Integrate over those with
  /// volume_points() and facets(), which cover only the solid.
  class Mesh
  {
  public:
    /// Builds the triangulation and divides the cells among the MPI ranks, all of which must make
    /// this call.
    /// @param part The solid, which must outlive the mesh.
    /// @param tree The cells, which must outlive the mesh.
    /// @param cells The leaves of the tree that hold some of the solid, in the tree's order. A leaf
    ///   is listed once for each separate piece of solid in it.
    /// @param basis The kind of basis, which chooses the finite element.
    /// @param degree The polynomial degree of the finite element.
    /// @throws InputError if a tetrahedron comes out flat or inside out.
    Mesh(const Part          &part,
         const CellTree      &tree,
         std::vector<Address> cells,
         Basis                basis,
         int                  degree);

    /// Builds a triangulation of all cells of a @p tree of one level, for this MPI rank alone. It
    /// does not communicate, and any thread may call it. The @p basis must be one on hexahedra.
    Mesh(const Part &part, const CellTree &tree, Basis basis, int degree);

    /// A deal.II cell that this MPI rank owns. It is a cell of the Space, or one of the six
    /// tetrahedra in such a cell.
    struct Piece
    {
      /// The cell in the triangulation(), for dealii::FEValues::reinit().
      dealii::Triangulation<3>::active_cell_iterator iterator;

      /// The number of the cell in the Space.
      int cell;

      /// For each shape function of the finite_element(), in deal.II's order, its row in the matrix
      /// that Space::extraction() gives.
      const std::vector<unsigned int> *rows;
    };

    /// The triangulation. Its vertices alone do not describe curved cells, so use it with the
    /// mapping().
    const dealii::Triangulation<3> &
    triangulation() const
    {
      return *tria;
    }

    /// The mapping of the cells. For hexahedra it interpolates the NURBS, exactly so if that is not
    /// rational. For tetrahedra it is linear.
    const dealii::Mapping<3> &
    mapping() const
    {
      return *map;
    }

    /// The polynomials on each cell: FE_Bernstein for splines, FE_Q for Lagrange elements, or
    /// FE_SimplexP for tetrahedra.
    const dealii::FiniteElement<3> &
    finite_element() const
    {
      return *element;
    }

    /// A Gauss rule on the reference cell that is exact for the mass matrix of an undistorted cell.
    const dealii::Quadrature<3> &
    quadrature() const
    {
      return rule;
    }

    /// A Gauss rule on the reference cell's faces, with about @p n points in each direction.
    dealii::Quadrature<2>
    face_quadrature(unsigned int n) const;

    /// The leaf of the CellTree that holds any active @p cell of the triangulation().
    Address
    address(const dealii::Triangulation<3>::cell_iterator &cell) const;

    /// The deal.II cells that this MPI rank owns, sorted by Piece::cell.
    const std::vector<Piece> &
    pieces() const
    {
      return owned_pieces;
    }

    /// The place in the CellTree of every cell of the Space, indexed by the cell's number. Those of
    /// rank 0 come first, then those of rank 1, and so on.
    const std::vector<Address> &
    cells() const
    {
      return all_cells;
    }

    /// The number of the first cell that this MPI rank owns.
    int
    first_owned() const
    {
      return first;
    }

    /// One more than the number of the last cell that this MPI rank owns.
    int
    past_owned() const
    {
      return past;
    }

  private:
    void
    make_hexahedra(const Part &part, const CellTree &tree, Basis basis, int degree);

    void
    divide_hexahedra(const CellTree &tree);
    void
    make_tetrahedra(const Part &part, const CellTree &tree);

    std::unique_ptr<dealii::Triangulation<3>>       tria;
    std::unique_ptr<dealii::Mapping<3>>             map;
    std::shared_ptr<const dealii::FiniteElement<3>> element;
    dealii::Quadrature<3>                           rule;
    std::vector<std::vector<unsigned int>>          row_lists;
    std::vector<Piece>                              owned_pieces;
    std::vector<Address>                            all_cells, roots;
    int                                             first = 0, past = 0;
  };

  /// What a DoFHandler and its constraints would say of one deal.II cell.
  struct CellDoFs
  {
    /// For a @p piece of the mesh of a @p space.
    CellDoFs(const Space &space, const Mesh::Piece &piece);

    /// The degrees of freedom whose functions are not zero on the cell.
    std::vector<dealii::types::global_dof_index> indices;

    /// The matrix C, with a row for each of those. Their functions are C times the shape functions
    /// of Mesh::finite_element().
    dealii::FullMatrix<double> extraction;
  };
} // namespace saiga
