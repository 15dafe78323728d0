/// @file
/// The geometry and the shape functions of one cell.

#pragma once

#include <saiga/space/block.h>
#include <saiga/spline/line_basis.h>

namespace saiga
{
  /// The most shape functions, or nodes, that a cell can have: (p+1)³ for the highest degree p = 4.
  constexpr int most_nodes_per_cell = 125;

  /// One number for each shape function, or node, of a cell, with the first direction running
  /// fastest. Only the first Element::n_nodes() entries are used.
  using NodeValues = std::array<double, most_nodes_per_cell>;

  /// The value and the gradient of a scalar field at one point.
  struct ValueAndGradient
  {
    /// The value of the field.
    double value = 0;

    /// The gradient: by the coordinates in space, unless the function that returns it says
    /// otherwise.
    Vec3 gradient;
  };

  /// One cell of a Space, which can evaluate its geometry and its shape functions at any point,
  /// without deal.II's FEValues. Get it from Space::element(). It is cheap to copy, and must not
  /// outlive the space.
  ///
  /// A point is given by its unit coordinates, which run from 0 to 1 across the cell. The shape
  /// functions are called nodes: they are the tensor-product splines or Lagrange polynomials that
  /// are not zero on the cell. The geometry is the exact NURBS. For tetrahedra, the cell is split
  /// into six around its diagonal (Kuhn's split), and both the geometry and the nodes are linear on
  /// each.
  class Element
  {
  public:
    /// Describes a cell. The element keeps pointers to the shape and the bases.
    /// @param shape The map of the cell's patch.
    /// @param parameters The box of that patch's parameters that the cell covers.
    /// @param lines The one-dimensional basis in each direction.
    /// @param index The number of the cell in each of those bases.
    /// @param is_simplex Whether the cell is split into six linear tetrahedra.
    Element(const NurbsVolume               &shape,
            const Box                       &parameters,
            std::array<const LineBasis *, 3> lines,
            std::array<int, 3>               index,
            bool                             is_simplex);

    /// The polynomial degree p in each direction.
    int
    degree() const
    {
      return lines[0]->degree();
    }

    /// The number of shape functions, (p+1)³.
    int
    n_nodes() const
    {
      return (degree() + 1) * (degree() + 1) * (degree() + 1);
    }

    /// Whether the cell is split into six linear tetrahedra.
    bool
    is_simplex() const
    {
      return simplex;
    }

    /// The position in space, in metres, of the point with the coordinates @p unit, and the
    /// Jacobian by those coordinates.
    MappedPoint
    map(const Vec3 &unit) const;

    /// The parallelepiped that approximates the cell, or the part of it with the unit coordinates
    /// in the box @p unit.
    Block
    block(const Box &unit = unit_cube) const
    {
      return {*shape, parameters.at(unit)};
    }

    /// Evaluates the p + 1 one-dimensional factors of the shape functions in one @p direction, at
    /// the coordinate @p unit. It sets their @p values, and their @p derivatives by that
    /// coordinate. The shape functions of tetrahedra are no such products.
    void
    line_values(int direction, double unit, SpanValues &values, SpanValues &derivatives) const
    {
      lines[direction]->evaluate(index[direction], unit, values, derivatives);
    }

    /// Sets @p values to those of all shape functions at the point with the coordinates @p unit.
    void
    values(const Vec3 &unit, NodeValues &values) const;

    /// Sets @p slopes to the derivatives of all shape functions at the point @p unit, along the
    /// vector @p direction. That vector is in unit coordinates too, and is not normalized.
    void
    slopes(const Vec3 &unit, const Vec3 &direction, NodeValues &slopes) const;

    /// Evaluates the sum of the shape functions times the @p coefficients, at the point @p unit.
    /// The gradient is by the unit coordinates.
    ValueAndGradient
    unit_field(const NodeValues &coefficients, const Vec3 &unit) const;

    /// Evaluates the sum of the shape functions times the @p coefficients, at the point @p unit.
    /// The gradient is by the coordinates in space. It is given as 0 where the Jacobian is
    /// singular, as on a collapsed side.
    ValueAndGradient
    field(const NodeValues &coefficients, const Vec3 &unit) const;

    /// The four corners of the tetrahedron with the given @p number, from 0 to 5, in right-handed
    /// order. Each is the number of a node, which is also that of its unit_corner().
    static std::array<int, 4>
    tetrahedron(int number);

  private:
    const NurbsVolume               *shape;
    Box                              parameters;
    std::array<const LineBasis *, 3> lines;
    std::array<int, 3>               index;
    bool                             simplex;
  };
} // namespace saiga
