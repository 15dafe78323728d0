#include <saiga/base/threads.h>
#include <saiga/windows/assembly/system_matrices.h>

#include <numeric>

#include "row_summer.h"

namespace saiga
{
  namespace
  {
    template <typename To, typename From>
    void
    append(To &to, const From &from)
    {
      to.insert(to.end(), from.begin(), from.end());
    }

    void
    reserve(Matrices &matrices, const std::size_t n_entries)
    {
      matrices.columns.reserve(n_entries);
      matrices.mass.reserve(n_entries);
      matrices.stiffness.reserve(n_entries);
    }

    void
    append_starts(std::vector<int> &to, const std::vector<int> &from)
    {
      const int offset = to.back();
      for (const int end : from)
        to.push_back(offset + end);
    }
  } // namespace

  void
  SystemMatrices::assemble(const WindowCells &cells, const std::vector<int> &some)
  {
    const WindowDoFs &layout = *cells.layout;
    const int         n = layout.n_free(), per_cell = layout.levels.nodes_per_cell();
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
          if (row % batch == 0)
            for (Matrices *each : {&free, &fixed})
              reserve(*each, std::size_t(batch) * 3 * per_cell);
          summer.append(
            row, incidences.data() + starts[row], incidences.data() + starts[row + 1], free, fixed);
        }
    });

    std::size_t n_free_entries = 0, n_fixed_entries = 0;
    for (const auto &[free, fixed] : batches)
      {
        n_free_entries += free.columns.size();
        n_fixed_entries += fixed.columns.size();
      }
    reserve(matrices, n_free_entries);
    for (SparseRows *rows : {&fixed_mass, &fixed_stiffness})
      {
        rows->columns.reserve(n_fixed_entries);
        rows->values.reserve(n_fixed_entries);
      }

    matrices.starts = {0};
    for (const auto &[free, fixed] : batches)
      {
        append_starts(matrices.starts, free.starts);
        append(matrices.columns, free.columns);
        append(matrices.mass, free.mass);
        append(matrices.stiffness, free.stiffness);
        for (SparseRows *rows : {&fixed_mass, &fixed_stiffness})
          {
            append_starts(rows->starts, fixed.starts);
            append(rows->columns, fixed.columns);
            append(rows->values, rows == &fixed_mass ? fixed.mass : fixed.stiffness);
          }
      }
  }
} // namespace saiga
