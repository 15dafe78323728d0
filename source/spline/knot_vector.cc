#include <saiga/base/error.h>
#include <saiga/spline/knot_vector.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace saiga
{
  namespace
  {
    /// One step of the Cox-de Boor recurrence, up to degree r. t[0] is the span's left end.
    inline void
    raise_degree(const double *t, const int r, const double x, SpanValues &values)
    {
      double carried = 0;
      for (int j = 0; j < r; ++j)
        {
          const double left = t[j + 1 - r], right = t[j + 1], share = values[j] / (right - left);
          values[j] = carried + (right - x) * share;
          carried   = (x - left) * share;
        }
      values[r] = carried;
    }

    /// Where @p Degree is a constant, the loops unroll and the divisions overlap.
    template <typename Degree>
    void
    evaluate_span(const Degree  p,
                  const double *t,
                  const double  x,
                  SpanValues   &values,
                  SpanValues   &derivatives)
    {
      SpanValues lower;
      lower[0] = 1;
      for (int r = 1; r < p; ++r)
        raise_degree(t, r, x, lower);
      double carried = 0;
      for (int j = 0; j < p; ++j)
        {
          const double slope = p * lower[j] / (t[j + 1] - t[j + 1 - p]);
          derivatives[j]     = std::exchange(carried, slope) - slope;
        }
      derivatives[p] = carried;
      raise_degree(t, p, x, lower);
      for (int j = 0; j <= p; ++j)
        values[j] = lower[j];
    }
  } // namespace

  KnotVector::KnotVector(const int degree, std::vector<double> knots)
    : p(degree)
    , t(std::move(knots))
  {
    if (p < 1 || p > highest_degree)
      throw InputError(
        fmt::format("the degree is {}, but must be from 1 to {}.", p, highest_degree));
    if (n_functions() <= p)
      throw InputError(fmt::format(
        "degree {} needs at least {} knots, but there are {}.", p, 2 * p + 2, t.size()));
    if (const auto drop = std::is_sorted_until(t.begin(), t.end()); drop != t.end())
      throw InputError(fmt::format("the knots decrease from {} to {}.", *(drop - 1), *drop));
    if (!(front() < back()) || !std::isfinite(t.back() - t.front()))
      throw InputError("the knots span no interval.");
    if (t[p + 1] == front() || t[n_functions() - 1] == back())
      throw InputError(fmt::format("an end knot is repeated too often for degree {}.", p));
    for (const Breakpoint &point : breakpoints())
      if (point.continuity < 0 && point.position > front() && point.position < back())
        throw InputError(fmt::format(
          "the knot {} is repeated more than {} times, which cuts the patch in two. Save the pieces as patches.",
          point.position,
          p));
  }

  KnotVector
  KnotVector::open(const int degree, const std::vector<Breakpoint> &breakpoints)
  {
    std::vector<double> knots;
    for (std::size_t i = 0; i < breakpoints.size(); ++i)
      {
        const bool is_end = i == 0 || i + 1 == breakpoints.size();
        knots.insert(knots.end(),
                     is_end ? degree + 1 : std::max(1, degree - breakpoints[i].continuity),
                     breakpoints[i].position);
      }
    return {degree, std::move(knots)};
  }

  KnotVector
  KnotVector::bezier(const int degree)
  {
    return open(degree, {{0, -1}, {1, -1}});
  }

  std::vector<Breakpoint>
  KnotVector::breakpoints() const
  {
    std::vector<Breakpoint> points;
    for (const double knot : t)
      if (!points.empty() && points.back().position == knot)
        --points.back().continuity;
      else if (knot >= front() && knot <= back())
        points.push_back({knot, p - 1});
    return points;
  }

  int
  KnotVector::span(const double x) const
  {
    const auto first = t.begin() + p + 1;
    return int(std::upper_bound(first, t.begin() + n_functions(), x) - first);
  }

  void
  KnotVector::evaluate(const int    span,
                       const double x,
                       SpanValues  &values,
                       SpanValues  &derivatives) const
  {
    const double *const local = &t[span + p];
    if (p == 1)
      evaluate_span(std::integral_constant<int, 1>(), local, x, values, derivatives);
    else if (p == 3)
      evaluate_span(std::integral_constant<int, 3>(), local, x, values, derivatives);
    else
      evaluate_span(p, local, x, values, derivatives);
  }

  SpanValues
  KnotVector::blossom(const int span, const double *arguments) const
  {
    SpanValues values{1};
    for (int r = 1; r <= p; ++r)
      raise_degree(&t[span + p], r, arguments[r - 1], values);
    return values;
  }

  Stencil
  KnotVector::refinement_row(const KnotVector &finer, const int function) const
  {
    // On the span where the function starts, every step of the recurrence is a convex combination,
    // so weights that should vanish are exactly zero.
    const int first = span(finer.t[function]);
    return {first, blossom(first, &finer.t[function + 1])};
  }

  KnotVector
  KnotVector::restricted(const double from, const double to) const
  {
    std::vector<Breakpoint> points{{from, -1}};
    for (const Breakpoint &point : breakpoints())
      if (point.position > from && point.position < to)
        points.push_back(point);
    points.push_back({to, -1});
    return open(p, points);
  }

  KnotVector
  KnotVector::mapped(const double from, const double to) const
  {
    std::vector<double> knots;
    for (const double knot : t)
      knots.push_back(from + (to - from) * ((knot - front()) / (back() - front())));
    if (to < from)
      std::reverse(knots.begin(), knots.end());
    return {p, std::move(knots)};
  }
} // namespace saiga
