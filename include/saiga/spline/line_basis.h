/// @file
/// Splines or Lagrange elements in one dimension, cell by cell.

#pragma once

#include <saiga/spline/knot_vector.h>

#include <utility>

namespace saiga
{
  /// The kind of piecewise polynomials that a basis consists of.
  enum class Family
  {
    /// B-splines, as smooth as the breakpoints allow.
    spline,
    /// Continuous piecewise polynomials that interpolate at Gauss-Lobatto points.
    lagrange
  };

  /// A basis of splines or Lagrange elements on a row of cells in one dimension. The functions on
  /// one level of a three-dimensional mesh are products of three of these. Cells and functions are
  /// numbered from 0, along the row.
  class LineBasis
  {
  public:
    /// The basis of a @p family and a @p degree, on the cells between the ascending @p breakpoints.
    /// Lagrange elements ignore the breakpoints' continuity.
    LineBasis(Family family, int degree, std::vector<Breakpoint> breakpoints);

    /// The basis of the next finer level, in which every cell is halved. Splines are as smooth as
    /// possible at the new breakpoints.
    LineBasis
    bisected() const;

    /// The polynomial degree.
    int
    degree() const
    {
      return knots.degree();
    }

    /// The number of cells, which is one less than that of the breakpoints.
    int
    n_cells() const
    {
      return int(first.size());
    }

    /// The number of basis functions on all cells together.
    int
    n_functions() const
    {
      return knots.n_functions();
    }

    /// The number of the first function on a @p cell. The cell's degree + 1 functions have
    /// consecutive numbers.
    int
    first_function(const int cell) const
    {
      return first[cell];
    }

    /// The cells on which a @p function is not zero: the first, and the one past the last.
    std::pair<int, int>
    support(int function) const;

    /// Evaluates the degree + 1 functions of a @p cell at the coordinate @p unit, which runs from 0
    /// to 1 across the cell. It sets their @p values, and their @p derivatives by that coordinate.
    void
    evaluate(int cell, double unit, SpanValues &values, SpanValues &derivatives) const;

    /// The Bézier extraction of a @p cell, which writes its splines as sums of Bernstein
    /// polynomials. Entry `[b][a]` is the weight of polynomial b in the cell's function a. For
    /// Lagrange elements it is the identity matrix.
    std::vector<SpanValues>
    extraction(int cell) const;

    /// One row of the prolongation to the basis @p finer, which must be the result of bisected().
    /// When a field in this basis is written in that one, the result gives the coefficient of the
    /// finer basis's @p function from the coefficients in this one.
    Stencil
    refinement_row(const LineBasis &finer, int function) const;

  private:
    Family                  family;
    std::vector<Breakpoint> points;
    KnotVector              knots;
    std::vector<int>        first;
  };
} // namespace saiga
