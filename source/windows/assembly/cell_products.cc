#include <saiga/space/cut_quadrature.h>
#include <saiga/windows/assembly/cell_products.h>

namespace saiga
{
  namespace
  {
    /// The functions of one direction at the points of a rule.
    struct LineTable
    {
      LineTable(const Element &element, const CellRule &rule, const int direction)
        : points(rule.points(direction))
        , n_functions(rule.counts[direction] > 0 ? element.degree() + 1 : 1)
      {
        for (int q = 0; q < rule.counts[direction]; ++q)
          element.line_values(direction, points[q].x, values[q], slopes[q]);
      }

      std::vector<GaussPoint>   points;
      int                       n_functions;
      std::array<SpanValues, 9> values{{{1}}}, slopes{};
    };

    void
    tabulate(const Element  &element,
             const CellRule &rule,
             const double    unit,
             const bool      is_box,
             ShapeTables    &tables)
    {
      const LineTable u(element, rule, 0), v(element, rule, 1), w(element, rule, 2);
      const int       dimension = rule.dimension();
      tables.reset(u.points.size() * v.points.size() * w.points.size(),
                   dimension,
                   std::size_t(u.n_functions) * v.n_functions * w.n_functions);
      Jacobian    rows;
      double      measure = 0;
      std::size_t q       = 0;
      for_each_index({},
                     {int(u.points.size()), int(v.points.size()), int(w.points.size())},
                     [&](const Triple &at) {
                       const auto [a, b, c] = at;
                       if (q == 0 || !is_box)
                         {
                           Jacobian jacobian =
                             element.map({u.points[a].x, v.points[b].x, w.points[c].x}).jacobian;
                           for (Vec3 &column : jacobian)
                             column = column / unit;
                           measure = rule.measure(jacobian);
                           rows    = inverse(jacobian);
                         }
                       tables.weights[q] =
                         measure * u.points[a].weight * v.points[b].weight * w.points[c].weight;
                       for (int k = 0, f = 0; k < w.n_functions; ++k)
                         for (int j = 0; j < v.n_functions; ++j, f += u.n_functions)
                           {
                             const double across   = v.values[b][j] * w.values[c][k];
                             const Vec3   by_slope = across * rows[0],
                                        by_value   = v.slopes[b][j] * w.values[c][k] * rows[1] +
                                                   v.values[b][j] * w.slopes[c][k] * rows[2];
                             for (int i = 0; i < u.n_functions; ++i)
                               tables.values[q][f + i] = u.values[a][i] * across;
                             for (int n = 0, d = rule.first_component(); n < dimension; ++n, ++d)
                               for (int i = 0; i < u.n_functions; ++i)
                                 tables.gradients[dimension * q + n][f + i] =
                                   u.slopes[a][i] * by_slope[d] + u.values[a][i] * by_value[d];
                           }
                       ++q;
                     });
    }

    /// They last until this thread's next call with a rule of that dimension.
    ShapeTables &
    tables_of(const CellIntegrator &integrator, const CellRule &rule)
    {
      thread_local std::array<ShapeTables, 3> by_dimension;
      ShapeTables                            &tables = by_dimension[rule.dimension() - 1];
      const auto &[levels, mesh, factors, cell]      = integrator;
      if (cell.level == 0)
        tables = *mesh.tables(cell, rule);
      else
        tabulate(levels.element(cell),
                 rule,
                 levels.size(cell.level),
                 levels.part().stack() != nullptr,
                 tables);
      return tables;
    }

    ShapeTables &
    plan_tables(const CellIntegrator &integrator, const int n)
    {
      CellRule rule{unit_cube, {n, n, n}};
      rule.counts[integrator.levels.posture(integrator.cell.patch).vertical] = 0;
      return tables_of(integrator, rule);
    }

    ShapeTables &
    depth_tables(const CellIntegrator &integrator, const double from, const double to, const int n)
    {
      const int up = integrator.levels.posture(integrator.cell.patch).vertical;
      CellRule  rule{unit_cube, {}};
      std::tie(rule.part.lower[up], rule.part.upper[up], rule.counts[up]) = std::tuple(from, to, n);
      return tables_of(integrator, rule);
    }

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
  } // namespace

  CellSplit::CellSplit(const int m, const int vertical)
    : stride(vertical == 2 ? m * m : (vertical == 1 ? m : 1))
    , depth(vertical < 0 ? 1 : m)
  {
    for (int a = 0; a < m * m * m; ++a)
      {
        const int k = a / stride % depth;
        if (k == 0)
          in_plan.push_back(a);
        indices.emplace_back(a % stride + a / (stride * depth) * stride, k);
      }
  }

  std::size_t
  bytes_of_matrices(const CellMatrices &matrices)
  {
    // A rough allowance for the objects around the numbers.
    constexpr std::size_t overhead = 200;

    return 2 * sizeof(double) * matrices.mass.rows() * matrices.mass.stride() + overhead;
  }

  CellProducts
  CellIntegrator::uncut(const Box &part) const
  {
    const int n = levels.degree() + 1, up = levels.posture(cell.patch).vertical;
    if (!levels.posture(cell.patch).is_extruded)
      {
        CellMatrices none{{1, 1}, {1, 1}};
        none.mass[0][0] = 1;
        return {
          {{shared(integrate(tables_of(*this, {part, {n, n, n}}))), shared(std::move(none))}}};
      }

    // The cells of a column share a plan, and those at one height a depth.
    Address column = cell, height{cell.patch, cell.level, {}};
    std::swap(column.index[up], height.index[up]);
    const double from = part.lower[up], to = part.upper[up];
    auto         plan = factors.get(
      {levels.key(column), cell.level, 0},
      [&] { return integrate(plan_tables(*this, n)); },
      bytes_of_matrices);
    auto depth = factors.get(
      {levels.key(height), cell.level, key_of(to - from)},
      [&] { return integrate(depth_tables(*this, from, to, n)); },
      bytes_of_matrices);
    return {{{std::move(plan), std::move(depth)}}, up, -1, {from, to}};
  }

  CellProducts
  CellIntegrator::cut(const std::vector<Prism> &prisms) const
  {
    const int    n      = cut_order(levels.degree());
    const double unit   = levels.size(cell.level);
    const Box    whole  = levels.element(cell).block().box;
    const auto   unit_z = [&](const double z) {
      return (z - whole.lower.z) / whole.size().z;
    };
    ShapeTables &flat = plan_tables(*this, n);
    CellProducts products{{}, 2};

    // Adds the term for the depth point k of a fitted rule on the box.
    const auto add =
      [&](const std::vector<double> &weights, const Box &box, const int k, CellMatrices depth) {
        const double length = gauss_rule(n)[k].weight * box.size().z;
        for (int q = 0; q < n * n; ++q)
          flat.weights[q] = weights[k * n * n + q] / (length * unit * unit);
        products.terms.push_back({shared(integrate(flat)), shared(std::move(depth))});
      };

    // Each prism is one term. For many prisms, a term for each depth point makes fewer.
    Box box = whole;
    if (int(prisms.size()) <= n)
      {
        for (const Prism &prism : prisms)
          {
            box.lower.z = prism.bottom;
            box.upper.z = prism.top;
            const ShapeTables &upright =
              depth_tables(*this, unit_z(prism.bottom), unit_z(prism.top), levels.degree() + 1);
            add(fitted_weights({prism}, box, n), box, 0, integrate(upright));
          }
        return products;
      }
    box.lower.z                       = prisms.front().bottom;
    box.upper.z                       = prisms.back().top;
    const std::vector<double> weights = fitted_weights(prisms, box, n);
    ShapeTables &upright = depth_tables(*this, unit_z(box.lower.z), unit_z(box.upper.z), n);
    const std::vector<double> lengths = upright.weights;
    for (int k = 0; k < n; ++k)
      {
        upright.weights.assign(n, 0);
        upright.weights[k] = lengths[k];
        add(weights, box, k, integrate(upright));
      }
    return products;
  }
} // namespace saiga
