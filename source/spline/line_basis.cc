#include <saiga/base/gauss.h>
#include <saiga/spline/line_basis.h>

#include <algorithm>

namespace saiga
{
  LineBasis::LineBasis(const Family family, const int degree, std::vector<Breakpoint> breakpoints)
    : family(family)
    , points(std::move(breakpoints))
  {
    if (family == Family::lagrange)
      for (Breakpoint &point : points)
        point.continuity = 0;
    knots = KnotVector::open(degree, points);
    for (std::size_t cell = 0; cell + 1 < points.size(); ++cell)
      first.push_back(knots.span(points[cell].position));
  }

  LineBasis
  LineBasis::bisected() const
  {
    std::vector<Breakpoint> finer{points[0]};
    for (std::size_t i = 1; i < points.size(); ++i)
      {
        finer.push_back({0.5 * (points[i - 1].position + points[i].position), degree() - 1});
        finer.push_back(points[i]);
      }
    return {family, degree(), std::move(finer)};
  }

  std::pair<int, int>
  LineBasis::support(const int function) const
  {
    return {int(std::lower_bound(first.begin(), first.end(), function - degree()) - first.begin()),
            int(std::upper_bound(first.begin(), first.end(), function) - first.begin())};
  }

  void
  LineBasis::evaluate(const int    cell,
                      const double unit,
                      SpanValues  &values,
                      SpanValues  &derivatives) const
  {
    const int p = degree();
    if (family == Family::spline)
      {
        const double left = points[cell].position, right = points[cell + 1].position;
        knots.evaluate(first[cell], (1 - unit) * left + unit * right, values, derivatives);
        for (int a = 0; a <= p; ++a)
          derivatives[a] *= right - left;
        return;
      }
    const std::vector<double> &nodes = lobatto_points(p + 1);
    for (int a = 0; a <= p; ++a)
      {
        values[a]      = 1;
        derivatives[a] = 0;
        for (int b = 0; b <= p; ++b)
          if (b != a)
            {
              derivatives[a] =
                (derivatives[a] * (unit - nodes[b]) + values[a]) / (nodes[a] - nodes[b]);
              values[a] *= (unit - nodes[b]) / (nodes[a] - nodes[b]);
            }
      }
  }

  std::vector<SpanValues>
  LineBasis::extraction(const int cell) const
  {
    std::vector<SpanValues> rows(degree() + 1, SpanValues{});
    for (int b = 0; b <= degree(); ++b)
      if (family == Family::spline)
        {
          SpanValues arguments{};
          for (int r = 0; r < degree(); ++r)
            arguments[r] = points[r < degree() - b ? cell : cell + 1].position;
          rows[b] = knots.blossom(first[cell], arguments.data());
        }
      else
        rows[b][b] = 1;
    return rows;
  }

  Stencil
  LineBasis::refinement_row(const LineBasis &finer, const int function) const
  {
    if (family == Family::spline)
      return knots.refinement_row(finer.knots, function);
    const int    child = finer.support(function).first;
    const double node  = lobatto_points(degree() + 1)[function - finer.first[child]];
    Stencil      row{first[child / 2], {}};
    SpanValues   unused;
    evaluate(child / 2, 0.5 * (child % 2 + node), row.weights, unused);
    return row;
  }
} // namespace saiga
