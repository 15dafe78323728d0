#pragma once

#include <saiga/base/threads.h>
#include <saiga/space/quadrature.h>
#include <saiga/space/space.h>

namespace saiga
{
  /// Adds the integrals of a field, with these @p values at some @p points, times each function.
  inline void
  add_moments(const Element                  &element,
              const std::vector<VolumePoint> &points,
              const std::vector<double>      &values,
              NodeValues                     &loads)
  {
    NodeValues shapes;
    for (std::size_t q = 0; q < points.size(); ++q)
      {
        element.values(points[q].unit, shapes);
        for (int n = 0, count = element.n_nodes(); n < count; ++n)
          loads[n] += points[q].volume * values[q] * shapes[n];
      }
  }

  /// Calls `integrate(cell, loads)` on all threads, and adds the loads in the cells' order.
  /// They are zero at first.
  template <typename Integrate>
  void
  add_cell_loads(const Space &space, std::vector<double> &node_loads, const Integrate &integrate)
  {
    // The loads of a batch of cells wait in memory until they are added in order. A thread takes a
    // grain of them at a time.
    constexpr std::size_t batch_size = 512, grain = 16;

    const NumberRange       cells = space.owned_cells();
    std::vector<NodeValues> batch(batch_size);

    for (int first = cells.begin; first < cells.end; first += int(batch.size()))
      {
        const int count = std::min(int(batch.size()), cells.end - first);
        parallel_for(
          count, grain, [&](const std::size_t i) { integrate(first + int(i), batch[i] = {}); });
        for (int i = 0; i < count; ++i)
          for (int n = 0; n < space.basis().nodes_per_cell(); ++n)
            node_loads[space.basis().nodes(first + i)[n]] += batch[i][n];
      }
  }
} // namespace saiga
