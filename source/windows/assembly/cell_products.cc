#include <saiga/base/gauss.h>
#include <saiga/space/cut_quadrature.h>
#include <saiga/windows/assembly/cell_products.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    CellMatrices
    integrate(const ShapeTables &tables)
    {
      const std::size_t n = tables.values.columns();
      CellMatrices      sums{{n, n}, {n, n}};
      add_cell_integrals(tables, sums);
      return sums;
    }

    std::shared_ptr<const CellMatrices>
    shared(CellMatrices matrices)
    {
      return std::make_shared<const CellMatrices>(std::move(matrices));
    }

    /// At @p n² Gauss points, with their weights for the whole plan.
    void
    tabulate_plan(const CellIntegrator &cell, const int vertical, const int n, ShapeTables &tables)
    {
      const auto [first, second]          = tangents(2 * vertical);
      const int                      m    = cell.element.degree() + 1;
      const std::vector<GaussPoint> &rule = gauss_rule(n);
      tables.reset(std::size_t(n) * n, 2, std::size_t(m) * m);

      std::array<SpanValues, 9> a, da, b, db;
      for (int i = 0; i < n; ++i)
        {
          cell.element.line_values(first, rule[i].x, a[i], da[i]);
          cell.element.line_values(second, rule[i].x, b[i], db[i]);
        }
      Jacobian jacobian;
      for (int j = 0, q = 0; j < n; ++j)
        for (int i = 0; i < n; ++i, ++q)
          {
            if (q == 0 || n == m) // only boxes are cut
              jacobian = cell.element.map(on_side(2 * vertical, rule[i].x, rule[j].x)).jacobian;
            const Vec3   s = jacobian[first] / cell.unit, t = jacobian[second] / cell.unit;
            const double area = cross(s, t).z, inverse = 1 / area;
            tables.weights[q]          = rule[i].weight * rule[j].weight * std::abs(area);
            double *const        value = tables.values[q],
                          *const dx    = tables.gradients[2 * std::size_t(q)],
                          *const dy    = tables.gradients[2 * std::size_t(q) + 1];
            for (int l = 0, f = 0; l < m; ++l)
              for (int k = 0; k < m; ++k, ++f)
                {
                  const double by_s = inverse * da[i][k] * b[j][l],
                               by_t = inverse * a[i][k] * db[j][l];
                  value[f]          = a[i][k] * b[j][l];
                  dx[f]             = t.y * by_s - s.y * by_t;
                  dy[f]             = s.x * by_t - t.x * by_s;
                }
          }
    }

    /// At @p points of the vertical direction, whose weights are shares of the cell.
    CellMatrices
    integrate_depth(const CellIntegrator          &cell,
                    const int                      vertical,
                    const std::vector<GaussPoint> &points)
    {
      thread_local ShapeTables tables;
      tables.reset(points.size(), 1, cell.element.degree() + 1);
      for (std::size_t q = 0; q < points.size(); ++q)
        {
          Vec3 at{0.5, 0.5, 0.5};
          at[vertical]        = points[q].x;
          const double height = std::abs(cell.element.map(at).jacobian[vertical].z) / cell.unit;
          SpanValues   values, slopes;
          cell.element.line_values(vertical, points[q].x, values, slopes);
          tables.weights[q] = points[q].weight * height;
          for (std::size_t f = 0; f < tables.values.columns(); ++f)
            {
              tables.values[q][f]    = values[f];
              tables.gradients[q][f] = slopes[f] / height;
            }
        }
      return integrate(tables);
    }
  } // namespace

  CellProducts
  CellIntegrator::general(const Box &part) const
  {
    const int                      n    = element.degree() + 1;
    const std::vector<GaussPoint> &rule = gauss_rule(n);
    thread_local ShapeTables       tables;
    tables.reset(element.n_nodes(), 3, element.n_nodes());

    std::size_t q = 0;
    for_each_index({}, {n, n, n}, [&](const Triple &i) {
      const Vec3 at       = part.at(Vec3{rule[i[0]].x, rule[i[1]].x, rule[i[2]].x});
      Jacobian   jacobian = element.map(at).jacobian;
      for (Vec3 &column : jacobian)
        column = column / unit;
      tables.weights[q] = determinant(jacobian);
      for (int d = 0; d < 3; ++d)
        tables.weights[q] *= rule[i[d]].weight * part.size()[d];

      NodeValues row;
      element.values(at, row);
      std::copy_n(row.begin(), element.n_nodes(), tables.values[q]);
      const auto [u, v, w] = inverse(jacobian);
      for (int d = 0; d < 3; ++d)
        {
          element.slopes(at, {u[d], v[d], w[d]}, row);
          std::copy_n(row.begin(), element.n_nodes(), tables.gradients[3 * q + d]);
        }
      ++q;
    });

    CellMatrices none{{1, 1}, {1, 1}};
    none.mass[0][0] = 1;
    return {{{shared(integrate(tables)), shared(std::move(none))}}};
  }

  CellMatrices
  CellIntegrator::plan(const int vertical) const
  {
    thread_local ShapeTables tables;
    tabulate_plan(*this, vertical, element.degree() + 1, tables);
    return integrate(tables);
  }

  CellMatrices
  CellIntegrator::depth(const int vertical, const double from, const double to) const
  {
    std::vector<GaussPoint> points = gauss_rule(element.degree() + 1);
    for (GaussPoint &point : points)
      point = {from + (to - from) * point.x, (to - from) * point.weight};
    return integrate_depth(*this, vertical, points);
  }

  CellProducts
  CellIntegrator::cut(const std::vector<Prism> &prisms) const
  {
    const int                n    = cut_order(element.degree());
    const Box                cell = element.block().box;
    thread_local ShapeTables tables;
    tabulate_plan(*this, 2, n, tables);

    CellProducts products{{}, 2};
    const auto   unit_z = [&](const double z) {
      return (z - cell.lower.z) / cell.size().z;
    };
    // Adds the term for the depth point k of a fitted rule on the box.
    const auto add =
      [&](const std::vector<double> &weights, const Box &box, const int k, CellMatrices depth) {
        const double length = gauss_rule(n)[k].weight * box.size().z;
        for (int q = 0; q < n * n; ++q)
          tables.weights[q] = weights[k * n * n + q] / (length * unit * unit);
        products.terms.push_back({shared(integrate(tables)), shared(std::move(depth))});
      };

    // Each prism is one term. For many prisms, a term for each depth point makes fewer.
    Box box = cell;
    if (int(prisms.size()) <= n)
      for (const Prism &prism : prisms)
        {
          box.lower.z = prism.bottom;
          box.upper.z = prism.top;
          add(fitted_weights({prism}, box, n),
              box,
              0,
              depth(2, unit_z(prism.bottom), unit_z(prism.top)));
        }
    else
      {
        box.lower.z                       = prisms.front().bottom;
        box.upper.z                       = prisms.back().top;
        const std::vector<double> weights = fitted_weights(prisms, box, n);
        for (int k = 0; k < n; ++k)
          {
            const auto [x, weight] = gauss_rule(n)[k];
            add(weights,
                box,
                k,
                integrate_depth(*this,
                                2,
                                {{unit_z(box.lower.z + x * box.size().z),
                                  weight * box.size().z / cell.size().z}}));
          }
      }
    return products;
  }
} // namespace saiga
