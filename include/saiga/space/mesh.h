#pragma once

#include <saiga/geometry/part.h>
#include <saiga/space/discretization.h>
#include <saiga/spline/cell_tree.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace saiga
{
  /// What dealii::FEValues needs to integrate over a space. Hexahedra are the cells of a
  /// parallel::distributed::Triangulation, with FE_Bernstein for splines and FE_Q otherwise.
  /// p4est holds no tetrahedra, so for them each rank has a triangulation of its own cells.
  ///
  /// The element is only a basis on each cell. No DoFHandler joins the cells: the extraction does.
  /// In a sliced part, a cell reaches into the powder: volume_points() and facets() cover only the
  /// solid.
  class Mesh
  {
  public:
    /// Collective. The part and the tree must outlive the mesh.
    /// @p cells are the leaves that hold some of the part, in the tree's order. One is listed
    /// several times if it holds several chunks.
    Mesh(const Part          &part,
         const CellTree      &tree,
         std::vector<Address> cells,
         Basis                basis,
         int                  degree);

    /// A deal.II cell that this rank owns: a cell of the space, or a sixth of one.
    struct Piece
    {
      dealii::Triangulation<3>::active_cell_iterator iterator;
      int                                            cell;
      /// The row of Space::extraction() for each shape function of the element.
      const std::vector<unsigned int> *rows;
    };

    const dealii::Triangulation<3> &
    triangulation() const
    {
      return *tria;
    }

    const dealii::Mapping<3> &
    mapping() const
    {
      return *map;
    }

    const dealii::FiniteElement<3> &
    finite_element() const
    {
      return *element;
    }

    /// Exact for the mass matrix of an undistorted cell.
    const dealii::Quadrature<3> &
    quadrature() const
    {
      return rule;
    }

    /// In the order of their cells.
    const std::vector<Piece> &
    pieces() const
    {
      return owned_pieces;
    }

    /// The cells, in the order of the ranks that own them.
    const std::vector<Address> &
    cells() const
    {
      return all_cells;
    }

    int
    first_owned() const
    {
      return first;
    }

    int
    past_owned() const
    {
      return past;
    }

  private:
    void
    make_hexahedra(const Part &part, const CellTree &tree, Basis basis, int degree);
    void
    make_tetrahedra(const Part &part, const CellTree &tree);

    std::unique_ptr<dealii::Triangulation<3>> tria;
    std::unique_ptr<dealii::Mapping<3>>       map;
    std::unique_ptr<dealii::FiniteElement<3>> element;
    dealii::Quadrature<3>                     rule;
    std::vector<std::vector<unsigned int>>    row_lists;
    std::vector<Piece>                        owned_pieces;
    std::vector<Address>                      all_cells;
    int                                       first = 0, past = 0;
  };
} // namespace saiga
