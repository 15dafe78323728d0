#pragma once

#include <saiga/space/block.h>
#include <saiga/spline/line_basis.h>

namespace saiga
{
  constexpr int most_nodes_per_cell = 125;

  /// One number for each node of a cell. The first direction runs fastest.
  using NodeValues = std::array<double, most_nodes_per_cell>;

  struct ValueAndGradient
  {
    double value = 0;
    Vec3   gradient;
  };

  /// One cell of a space: its exact geometry and its node functions, on the unit cube. For
  /// tetrahedra, both are linear on each of the six of Kuhn's split of the cube.
  class Element
  {
  public:
    Element(const NurbsVolume               &shape,
            const Box                       &parameters,
            std::array<const LineBasis *, 3> lines,
            std::array<int, 3>               index,
            bool                             is_simplex);

    int
    degree() const
    {
      return lines[0]->degree();
    }

    int
    n_nodes() const
    {
      return (degree() + 1) * (degree() + 1) * (degree() + 1);
    }

    bool
    is_simplex() const
    {
      return simplex;
    }

    /// The Jacobian is by the unit coordinates.
    MappedPoint
    map(const Vec3 &unit) const;

    Block
    block(const Box &unit = unit_cube) const
    {
      return {*shape, parameters.at(unit)};
    }

    /// The factors of the node functions in one direction. Not for tetrahedra.
    void
    line_values(int direction, double unit, SpanValues &values, SpanValues &derivatives) const
    {
      lines[direction]->evaluate(index[direction], unit, values, derivatives);
    }

    void
    values(const Vec3 &unit, NodeValues &values) const;

    /// The derivatives of the node functions along @p direction, which is in unit coordinates.
    void
    slopes(const Vec3 &unit, const Vec3 &direction, NodeValues &slopes) const;

    /// The field with these @p coefficients. The gradient is by the unit coordinates.
    ValueAndGradient
    unit_field(const NodeValues &coefficients, const Vec3 &unit) const;

    /// The same, with the gradient in space. It is 0 where the Jacobian is singular.
    ValueAndGradient
    field(const NodeValues &coefficients, const Vec3 &unit) const;

    /// The corners of one of the six tetrahedra, as numbers of nodes.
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
