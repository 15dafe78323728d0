#include <saiga/base/threads.h>
#include <saiga/windows/assembly/system_matrices.h>

#include <boost/range/algorithm_ext/push_back.hpp>

#include <numeric>

#include "row_summer.h"

namespace saiga
{
  namespace
  {
    /// Appends the @p rows of a batch to those with these @p starts and @p columns.
    void
    append_pattern(const Matrices &rows, std::vector<int> &starts, std::vector<int> &columns)
    {
      for (const int end : rows.starts)
        starts.push_back(int(columns.size()) + end);
      boost::push_back(columns, rows.columns);
    }
  } // namespace

  void
  SystemMatrices::assemble(const WindowCells &cells, const std::vector<int> &some)
  {
    const WindowDoFs &layout = *cells.layout;
    const int         n = layout.n_free(), per_cell = layout.nodes_per_cell();
    const auto        for_each_incidence = [&](const auto &visit) {
      for (const int cell : some)
        for (int a = 0; a < per_cell; ++a)
          if (const int node = layout.nodes(cell)[a]; node < n)
            visit(node, Incidence{cell, a});
    };
    std::vector<int> starts(n + 2);
    for_each_incidence([&](const int node, Incidence) { ++starts[node + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Incidence> incidences(starts.back());
    for_each_incidence(
      [&](const int node, const Incidence place) { incidences[starts[node + 1]++] = place; });

    constexpr int                              batch = 256;
    std::vector<std::pair<Matrices, Matrices>> batches((n + batch - 1) / batch);
    parallel_ranges(batches.size(), 1, [&](const std::size_t first, const std::size_t past) {
      RowSummer summer(layout, cells.solids);
      for (int row = int(first) * batch; row < std::min(n, int(past) * batch); ++row)
        {
          auto &[free, fixed] = batches[row / batch];

          summer.append(
            row, incidences.data() + starts[row], incidences.data() + starts[row + 1], free, fixed);
        }
    });

    matrices.starts = {0};
    for (const auto &[free, fixed] : batches)
      {
        append_pattern(free, matrices.starts, matrices.columns);
        boost::push_back(matrices.mass, free.mass);
        boost::push_back(matrices.stiffness, free.stiffness);
        append_pattern(fixed, fixed_mass.starts, fixed_mass.columns);
        boost::push_back(fixed_mass.values, fixed.mass);
        append_pattern(fixed, fixed_stiffness.starts, fixed_stiffness.columns);
        boost::push_back(fixed_stiffness.values, fixed.stiffness);
      }
  }
} // namespace saiga
