#pragma once

#include <array>
#include <vector>

namespace saiga
{
  /// The highest degree of any spline, which bounds that of geometry files.
  constexpr int highest_degree = 11;

  /// One number for each of the degree + 1 B-splines that are not zero on a span.
  using SpanValues = std::array<double, highest_degree + 1>;

  /// A distinct knot, and the order of the derivatives that are continuous across it.
  struct Breakpoint
  {
    double position;
    int    continuity;
  };

  /// The weights of degree + 1 consecutive functions.
  struct Stencil
  {
    int        first;
    SpanValues weights;
  };

  /// The B-splines of one degree on one sequence of knots. A span is named by the first of the
  /// functions that live on it.
  class KnotVector
  {
  public:
    KnotVector() = default;

    /// Throws an InputError unless the knots make a continuous basis.
    KnotVector(int degree, std::vector<double> knots);

    /// Open knots with these breakpoints.
    static KnotVector
    open(int degree, const std::vector<Breakpoint> &breakpoints);

    /// The Bernstein polynomials on [0, 1].
    static KnotVector
    bezier(int degree);

    int
    degree() const
    {
      return p;
    }

    int
    n_functions() const
    {
      return int(t.size()) - p - 1;
    }

    const std::vector<double> &
    knots() const
    {
      return t;
    }

    double
    front() const
    {
      return t[p];
    }

    double
    back() const
    {
      return t[n_functions()];
    }

    /// With both ends.
    std::vector<Breakpoint>
    breakpoints() const;

    /// The span of @p x, or the nearest one.
    int
    span(double x) const;

    /// The `degree + 1` functions that are not zero on a span, from number `span` on.
    void
    evaluate(int span, double x, SpanValues &values, SpanValues &derivatives) const;

    /// The polar forms of the span's functions at `degree` arguments. Knot insertion, restriction
    /// and Bézier extraction are all this one operation.
    SpanValues
    blossom(int span, const double *arguments) const;

    /// The coefficient of one @p function of @p finer in terms of ours. The finer knots have the
    /// same degree, and include ours within their range.
    Stencil
    refinement_row(const KnotVector &finer, int function) const;

    /// Open knots on [from, to] that keep ours in between.
    KnotVector
    restricted(double from, double to) const;

    /// The knots after the affine map that takes front() to @p from and back() to @p to.
    KnotVector
    mapped(double from, double to) const;

  private:
    int                 p = 1;
    std::vector<double> t{0, 0, 1, 1};
  };
} // namespace saiga
