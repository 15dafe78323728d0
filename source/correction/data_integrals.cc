#include <saiga/algebra/dense_products.h>
#include <saiga/correction/assembly.h>
#include <saiga/correction/data_integrals.h>
#include <saiga/space/element_quadrature.h>

namespace saiga
{
  namespace
  {
    /// Two more points for each of a function's lengths keep the error near 1e-4. Beyond the most,
    /// a cell's integral would cost more than its matrices.
    constexpr double points_per_length = 2;
    constexpr int    most_points       = 10;

    /// Sums `weight(values, q)` times the row that `test(q, row)` gives, over the @p points.
    template <typename Point, typename Weight, typename Test>
    Dense<double>
    integrate(const DataFunction        &function,
              const Element             &element,
              const std::vector<Point>  &points,
              const std::vector<double> &times,
              const Weight              &weight,
              const Test                &test)
    {
      const std::vector<Vec3> positions = positions_of(points);
      Dense<double> tests(points.size(), element.n_nodes()), data(points.size(), times.size());
      NodeValues    row;
      for (std::size_t q = 0; q < points.size(); ++q)
        {
          test(q, row);
          std::copy_n(row.begin(), element.n_nodes(), tests[q]);
        }
      Dense<double> sums(times.size(), element.n_nodes());
      if (points.empty())
        return sums;
      for (std::size_t t = 0; t < times.size(); ++t)
        {
          const std::vector<double> values = function.values(positions, times[t]);
          for (std::size_t q = 0; q < points.size(); ++q)
            data[q][t] = weight(values, q);
        }
      add_transposed_product(data, tests, sums);
      return sums;
    }
  } // namespace

  int
  data_order(const Forcing::Term &term, const Element &element)
  {
    return int(std::min<double>(element.degree() + 1 +
                                  points_per_length * element.block().size() / term.length,
                                most_points));
  }

  Dense<double>
  volume_integrals(const DataFunction             &f,
                   const Element                  &element,
                   const std::vector<VolumePoint> &points,
                   const std::vector<double>      &times)
  {
    return integrate(
      f,
      element,
      points,
      times,
      [&](const std::vector<double> &values, const std::size_t q) {
        return values[q] * points[q].volume;
      },
      [&](const std::size_t q, NodeValues &row) { element.values(points[q].unit, row); });
  }

  Dense<double>
  flux_integrals(const DataFunction              &q,
                 const Element                   &element,
                 const std::vector<SurfacePoint> &points,
                 const std::vector<double>       &times)
  {
    const std::size_t n = points.size();
    return integrate(
      q,
      element,
      points,
      times,
      [&](const std::vector<double> &values, const std::size_t i) {
        return values.size() == n ?
                 values[i] * points[i].measure :
                 dot(Vec3{values[i], values[n + i], values[2 * n + i]}, points[i].area);
      },
      [&](const std::size_t i, NodeValues &row) { element.values(points[i].unit, row); });
  }

  Dense<double>
  temperature_integrals(const DataFunction        &g,
                        const Element             &element,
                        const Facet               &facet,
                        const std::vector<double> &times)
  {
    return integrate(
      g,
      element,
      facet.points,
      times,
      [](const std::vector<double> &values, const std::size_t q) { return values[q]; },
      [&](const std::size_t q, NodeValues &row) {
        const NitscheTerms terms(element, facet.points[q], facet.thinness);
        for (int n = 0; n < element.n_nodes(); ++n)
          row[n] = terms.penalty * terms.values[n] - terms.slopes[n];
      });
  }
} // namespace saiga
