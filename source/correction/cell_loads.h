#pragma once

#include <saiga/base/threads.h>
#include <saiga/space/space.h>

namespace saiga
{
  /// Calls `integrate(cell, loads)` on all threads, and adds the loads in the cells' order.
  /// It returns whether it has set them.
  template <typename Integrate>
  void
  add_cell_loads(const Space &space, std::vector<double> &node_loads, const Integrate &integrate)
  {
    // The loads of a batch of cells wait in memory until they are added in order. A thread takes a
    // grain of them at a time.
    constexpr std::size_t batch_size = 512, grain = 16;

    const NumberRange       cells = space.owned_cells();
    std::vector<NodeValues> batch(batch_size);
    std::vector<char>       is_set(batch.size());
    for (int first = cells.begin; first < cells.end; first += int(batch.size()))
      {
        const int count = std::min(int(batch.size()), cells.end - first);
        parallel_for(count, grain, [&](const std::size_t i) {
          is_set[i] = char(integrate(first + int(i), batch[i]));
        });
        for (int i = 0; i < count; ++i)
          for (int n = 0; n < space.basis().nodes_per_cell() && is_set[i] != 0; ++n)
            node_loads[space.basis().nodes(first + i)[n]] += batch[i][n];
      }
  }
} // namespace saiga
