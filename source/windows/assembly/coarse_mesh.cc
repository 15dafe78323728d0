#include <saiga/base/system/machine.h>
#include <saiga/space/mesh.h>
#include <saiga/windows/assembly/coarse_mesh.h>

#include <deal.II/fe/fe_values.h>

#include <tbb/enumerable_thread_specific.h>
#include <tbb/task_arena.h>

#include <map>

#include "space/transform_rows.h"

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_tables = 60e6;

    /// A thread keeps the FEValues of so many rules. Whole cells need three, and each height of the
    /// top brings one more.
    constexpr std::size_t most_rules = 32;

    /// The matrix that takes the polynomials along a direction of a cell to its functions. They sum
    /// to 1, which is all that is left of a direction that the @p rule leaves out.
    std::vector<SpanValues>
    extraction(const Levels &levels, const Address &cell, const CellRule &rule, const int d)
    {
      const std::vector<SpanValues> transposed =
        levels.line(0, cell.patch, d).basis.extraction(cell.index[d]);
      std::vector<SpanValues> matrix(rule.counts[d] > 0 ? transposed.size() : 1);
      for (std::size_t a = 0; a < matrix.size(); ++a)
        for (std::size_t b = 0; b < transposed.size(); ++b)
          matrix[a][b] = rule.counts[d] > 0 ? transposed[b][a] : 1;
      return matrix;
    }
  } // namespace

  struct CoarseMesh::Evaluator
  {
    Evaluator(const Levels &levels, const CellTree &tree)
      : mesh(levels.part(), tree, levels.basis, levels.degree())
    {
      for (const Mesh::Piece &piece : mesh.pieces())
        pieces[mesh.cells()[piece.cell].key()] = &piece;
    }

    /// This thread's, for a @p rule.
    dealii::FEValues<3> &
    fe_values(const CellRule &rule)
    {
      std::array<dealii::Quadrature<1>, 3> lines;
      std::vector<double>                  name;
      for (int d = 0; d < 3; ++d)
        {
          std::vector<dealii::Point<1>> points;
          for (const GaussPoint &point : rule.points(d))
            points.emplace_back(point.x);
          lines[d] = dealii::Quadrature<1>(points, std::vector<double>(points.size()));
          name.insert(name.end(), {rule.part.lower[d], rule.part.upper[d], double(rule.counts[d])});
        }
      auto &known = by_thread.local();
      if (known.size() > most_rules)
        known.clear();
      auto &made = known[name];
      if (!made)
        made = std::make_unique<dealii::FEValues<3>>(
          mesh.mapping(),
          mesh.finite_element(),
          dealii::QAnisotropic<3>(lines[0], lines[1], lines[2]),
          dealii::update_values | dealii::update_gradients);
      return *made;
    }

    const Mesh                                             mesh;
    std::unordered_map<std::uint64_t, const Mesh::Piece *> pieces;
    tbb::enumerable_thread_specific<
      std::map<std::vector<double>, std::unique_ptr<dealii::FEValues<3>>>>
      by_thread;
  };

  CoarseMesh::CoarseMesh(const Levels &levels)
    : levels(levels)
    , tree(levels.part().topology(), levels.grid.cuts, 1)
    , plans_and_depths(cache_budget(bytes_for_tables))
  {
    // deal.II waits for tasks of its own. Meanwhile this thread must not take up one that needs us.
    tbb::this_task_arena::isolate([&] { evaluator = std::make_unique<Evaluator>(levels, tree); });
  }

  CoarseMesh::~CoarseMesh() = default;

  std::shared_ptr<const ShapeTables>
  CoarseMesh::tables(const Address &cell, const CellRule &rule) const
  {
    const auto make = [&](const Address &of) {
      return tbb::this_task_arena::isolate([&] { return tabulate(of, rule); });
    };
    if (rule.dimension() == 3)
      return std::make_shared<const ShapeTables>(make(cell));
    Address first = cell;
    for (int d = 0; d < 3; ++d)
      first.index[d] = rule.counts[d] > 0 ? cell.index[d] : 0;
    const int          up    = levels.posture(cell.patch).vertical;
    const std::int64_t count = rule.counts[0] + rule.counts[1] + rule.counts[2];
    return plans_and_depths.get(
      {(levels.key(first) * 32 + count) * 4 + rule.dimension(),
       key_of(rule.part.lower[up]),
       key_of(rule.part.upper[up])},
      [&] { return make(first); },
      [](const ShapeTables &made) {
        return sizeof(double) * (made.values.rows() + made.gradients.rows()) * made.values.stride();
      });
  }

  ShapeTables
  CoarseMesh::tabulate(const Address &cell, const CellRule &rule) const
  {
    const Mesh::Piece   &piece     = *evaluator->pieces.at(cell.key());
    dealii::FEValues<3> &fe_values = evaluator->fe_values(rule);
    fe_values.reinit(dealii::Triangulation<3>::cell_iterator(piece.iterator));

    // A row for each polynomial, with its values and then its gradients.
    const std::size_t n_points = fe_values.n_quadrature_points, dimension = rule.dimension();
    const double      unit = levels.size(0);
    Dense<double>     rows(fe_values.dofs_per_cell, (1 + dimension) * n_points);
    for (const unsigned int i : fe_values.dof_indices())
      for (const unsigned int q : fe_values.quadrature_point_indices())
        {
          double *const row = rows[(*piece.rows)[i]];
          row[q]            = fe_values.shape_value(i, q);
          for (std::size_t c = 0; c < dimension; ++c)
            row[n_points + dimension * q + c] =
              unit * fe_values.shape_grad(i, q)[rule.first_component() + c];
        }
    const std::size_t order = levels.degree() + 1;
    for (std::size_t d = 3, stride = order * order; d-- > 0; stride /= order)
      transform_rows(extraction(levels, cell, rule, int(d)), order, stride, rows);

    ShapeTables tables;
    tables.reset(n_points, dimension, rows.rows());
    for (std::size_t f = 0; f < rows.rows(); ++f)
      for (std::size_t column = 0; column < rows.columns(); ++column)
        (column < n_points ? tables.values[column] : tables.gradients[column - n_points])[f] =
          rows[f][column];

    // The weights are those of the exact geometry, which the loads use too.
    const Element    element = levels.element(cell);
    const std::array points{rule.points(0), rule.points(1), rule.points(2)};
    tables.weights.clear();
    for (const GaussPoint &c : points[2])
      for (const GaussPoint &b : points[1])
        for (const GaussPoint &a : points[0])
          tables.weights.push_back(a.weight * b.weight * c.weight *
                                   rule.measure(element.map({a.x, b.x, c.x}).jacobian) /
                                   std::pow(unit, dimension));
    return tables;
  }
} // namespace saiga
