#include <saiga/algebra/dense_products.h>
#include <saiga/correction/cell_integrals.h>

#include <algorithm>

namespace saiga
{
  namespace
  {
    /// sum += tableᵀ · weights · table
    void
    add_weighted_square(const Dense<double>       &table,
                        const std::vector<double> &weights,
                        Dense<double>             &sum)
    {
      thread_local Dense<double> weighted;
      weighted = table;
      for (std::size_t row = 0, per_point = table.rows() / weights.size(); row < table.rows();
           ++row)
        std::for_each_n(weighted[row],
                        table.columns(),
                        [weight = weights[row / per_point]](double &entry) { entry *= weight; });
      add_transposed_product(table, weighted, sum, true);
      for (std::size_t i = 0; i < sum.rows(); ++i)
        for (std::size_t j = 0; j < i; ++j)
          sum[j][i] = sum[i][j];
    }
  } // namespace

  void
  ShapeTables::reset(const std::size_t n_points,
                     const std::size_t dimension,
                     const std::size_t n_functions)
  {
    values.reset(n_points, n_functions);
    gradients.reset(dimension * n_points, n_functions);
    weights.resize(n_points);
  }

  void
  add_cell_integrals(const ShapeTables &tables, CellMatrices &sums)
  {
    add_weighted_square(tables.values, tables.weights, sums.mass);
    add_weighted_square(tables.gradients, tables.weights, sums.stiffness);
  }
} // namespace saiga
