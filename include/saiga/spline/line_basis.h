#pragma once

#include <saiga/spline/knot_vector.h>

#include <utility>

namespace saiga
{
  enum class Family
  {
    /// B-splines, as smooth as the breakpoints allow.
    spline,
    /// Continuous piecewise polynomials that interpolate at Gauss-Lobatto points.
    lagrange
  };

  /// The one-dimensional factor of a solution basis, on one level of a mesh.
  class LineBasis
  {
  public:
    LineBasis(Family family, int degree, std::vector<Breakpoint> breakpoints);

    /// The next level, with every cell halved.
    LineBasis
    bisected() const;

    int
    degree() const
    {
      return knots.degree();
    }

    int
    n_cells() const
    {
      return int(first.size());
    }

    int
    n_functions() const
    {
      return knots.n_functions();
    }

    /// The functions on a cell are this one and the next `degree`.
    int
    first_function(const int cell) const
    {
      return first[cell];
    }

    /// The first cell of a function's support and the one past its last.
    std::pair<int, int>
    support(int function) const;

    /// The cell's functions at @p unit in [0, 1], and their derivatives by it.
    void
    evaluate(int cell, double unit, SpanValues &values, SpanValues &derivatives) const;

    /// Entry [b][a] is the share of the cell's polynomial b in its function a. The polynomials are
    /// Bernstein's for splines. For Lagrange elements this is the identity.
    std::vector<SpanValues>
    extraction(int cell) const;

    /// The coefficient of a function of @p finer, which is bisected(), in terms of ours.
    Stencil
    refinement_row(const LineBasis &finer, int function) const;

  private:
    Family                  family;
    std::vector<Breakpoint> points;
    KnotVector              knots;
    std::vector<int>        first;
  };
} // namespace saiga
