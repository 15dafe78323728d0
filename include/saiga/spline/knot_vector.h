/// @file
/// B-splines in one dimension.

#pragma once

#include <array>
#include <vector>

namespace saiga
{
  /// The highest degree that a KnotVector may have, and so the highest that a geometry file may
  /// use.
  constexpr int highest_degree = 11;

  /// One number for each of the degree + 1 B-splines that are not zero on a knot span. The rest of
  /// the array is unused.
  using SpanValues = std::array<double, highest_degree + 1>;

  /// A place where two polynomial pieces of a spline meet: a knot without its repetitions.
  struct Breakpoint
  {
    /// The value of the parameter there.
    double position;

    /// The order of the highest derivative that is continuous there: the degree minus the knot's
    /// multiplicity. It is 0 at a kink, and -1 at the ends of open knots.
    int continuity;
  };

  /// A weighted sum of degree + 1 consecutive functions of a one-dimensional basis, or of their
  /// coefficients.
  struct Stencil
  {
    /// The number of the first function.
    int first;

    /// The weight of function `first + i`, at index i.
    SpanValues weights;
  };

  /// The B-splines of one degree on one sequence of knots.
  ///
  /// A span is the interval between two consecutive knots. Its number is that of the first of the
  /// degree + 1 functions that are not zero on it. Knots are called open if the first and the last
  /// are each repeated degree + 1 times.
  class KnotVector
  {
  public:
    /// The two linear functions on [0, 1].
    KnotVector() = default;

    /// The B-splines of a @p degree on the ascending @p knots, which need not be open.
    /// @throws InputError if the degree is not from 1 to #highest_degree, or the knots are too few,
    ///   decrease, span no interval, or repeat so often that a function would jump or vanish.
    KnotVector(int degree, std::vector<double> knots);

    /// The B-splines of a @p degree on open knots with the given @p breakpoints, both ends
    /// included. An inner one is repeated as often as its continuity needs, and at least once. It
    /// throws as the constructor does.
    static KnotVector
    open(int degree, const std::vector<Breakpoint> &breakpoints);

    /// The Bernstein polynomials of a @p degree, which are the B-splines with a single span, on [0,
    /// 1].
    static KnotVector
    bezier(int degree);

    /// The polynomial degree.
    int
    degree() const
    {
      return p;
    }

    /// The number of B-splines, which is that of the knots minus degree + 1.
    int
    n_functions() const
    {
      return int(t.size()) - p - 1;
    }

    /// All knots in ascending order, with their repetitions.
    const std::vector<double> &
    knots() const
    {
      return t;
    }

    /// The lower end of the interval on which the B-splines form a basis. For open knots it is the
    /// first knot.
    double
    front() const
    {
      return t[p];
    }

    /// The upper end of the interval on which the B-splines form a basis. For open knots it is the
    /// last knot.
    double
    back() const
    {
      return t[n_functions()];
    }

    /// The distinct knots from front() to back(), both included, each with its continuity.
    std::vector<Breakpoint>
    breakpoints() const;

    /// The number of the span that contains @p x. An inner knot belongs to the span above it, and a
    /// value outside the knots to the nearest span.
    int
    span(double x) const;

    /// Evaluates the degree + 1 functions that are not zero on a @p span, at the parameter @p x.
    /// Entry i of @p values and of their first @p derivatives is set for function number
    /// `span + i`.
    void
    evaluate(int span, double x, SpanValues &values, SpanValues &derivatives) const;

    /// The blossoms, or polar forms, of the degree + 1 functions on a @p span. @p arguments points
    /// to as many parameters as the degree. If all equal x, the result is the functions' values at
    /// x. Knot insertion and Bézier extraction are this operation with knots as the arguments.
    SpanValues
    blossom(int span, const double *arguments) const;

    /// One row of the matrix of knot insertion. When a spline on these knots is written on the
    /// knots @p finer, the result gives the coefficient of the finer B-spline number @p function
    /// from the old coefficients. The finer knots must have the same degree, and include all of
    /// these that lie within their range.
    Stencil
    refinement_row(const KnotVector &finer, int function) const;

    /// Open knots of the same degree on the interval from @p from to @p to, with those of these
    /// knots that lie strictly inside it.
    KnotVector
    restricted(double from, double to) const;

    /// The knots after the affine map that takes front() to @p from and back() to @p to. If @p to
    /// is the smaller, the functions come in reverse order.
    KnotVector
    mapped(double from, double to) const;

  private:
    int                 p = 1;
    std::vector<double> t{0, 0, 1, 1};
  };
} // namespace saiga
