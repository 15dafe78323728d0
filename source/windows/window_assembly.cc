#include <saiga/base/threads.h>
#include <saiga/windows/window.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// A small cut leaves functions that are nearly dependent, or nearly zero. The diagonal of the
    /// mass matrix grows by this share, and then by this amount, which single precision can tell.
    constexpr double diagonal_share = 1e-5, least_diagonal = 1e-11;

    /// A node's place in one of its cells.
    struct Incidence
    {
      int cell, local;
    };

    /// Sums the rows of the matrices, one after the other.
    class RowSummer
    {
    public:
      RowSummer(const Layout &layout, const std::vector<std::shared_ptr<const Solid>> &solids)
        : layout(layout)
        , solids(solids)
        , sums(layout.n_nodes())
        , last_row(layout.n_nodes(), -1)
        , touched(layout.n_nodes() + 1)
      {
        const int m = layout.levels.degree() + 1;
        for (int vertical = -1; vertical < 3; ++vertical)
          {
            Split &split = splits[vertical + 1];
            split.stride = vertical == 2 ? m * m : (vertical == 1 ? m : 1);
            split.depth  = vertical < 0 ? 1 : m;
            for (int a = 0; a < m * m * m; ++a)
              {
                const int k = a / split.stride % split.depth;
                if (k == 0)
                  split.in_plan.push_back(a);
                split.indices.emplace_back(
                  a % split.stride + a / (split.stride * split.depth) * split.stride, k);
              }
          }
      }

      void
      add(const int row, const Incidence &place)
      {
        const CellProducts &products = solids[place.cell]->matrices;
        const Split        &split    = splits[products.vertical + 1];
        const int *const    nodes    = layout.nodes(place.cell);
        const auto [i, k]            = split.indices[place.local];

        for (const auto &[plan, depth] : products.terms)
          {
            const double *const plan_mass = plan->mass[i], *const plan_stiffness =
                                                             plan->stiffness[i];
            for (int l = 0; l < split.depth; ++l)
              {
                const double     mass = depth->mass[k][l], stiffness = depth->stiffness[k][l];
                const int *const layer = nodes + std::ptrdiff_t(l) * split.stride;
                for (std::size_t j = 0; j < split.in_plan.size(); ++j)
                  {
                    Entry &sum = sums[layer[split.in_plan[j]]];
                    sum.mass += plan_mass[j] * mass;
                    sum.stiffness += plan_stiffness[j] * mass + plan_mass[j] * stiffness;
                  }
              }
          }
        for (int b = 0, n = int(split.indices.size()); b < n; ++b)
          {
            touched[n_touched] = nodes[b];
            n_touched += int(std::exchange(last_row[nodes[b]], row) != row);
          }
      }

      /// Appends the row to the lower triangle of the free nodes, and to the fixed columns.
      void
      finish(const int row, Matrices &free, Matrices &fixed)
      {
        sums[row].mass += diagonal_share * sums[row].mass + least_diagonal;
        for (int t = 0; t < n_touched; ++t)
          {
            const int column             = touched[t];
            const auto [mass, stiffness] = std::exchange(sums[column], {});
            if (column > row && column < layout.n_free())
              continue;
            Matrices &to = column <= row ? free : fixed;
            to.columns.push_back(column);
            to.mass.push_back(mass);
            to.stiffness.push_back(stiffness);
          }
        n_touched = 0;
        for (Matrices *to : {&free, &fixed})
          to->starts.push_back(int(to->columns.size()));
      }

    private:
      struct Entry
      {
        double mass = 0, stiffness = 0;
      };

      /// How the nodes of a cell divide into a plan and a depth.
      struct Split
      {
        int                              stride = 1, depth = 1;
        std::vector<int>                 in_plan;
        std::vector<std::pair<int, int>> indices;
      };

      const Layout                                    &layout;
      const std::vector<std::shared_ptr<const Solid>> &solids;
      std::array<Split, 4>                             splits;
      std::vector<Entry>                               sums;
      std::vector<int>                                 last_row, touched;
      int                                              n_touched = 0;
    };

    template <typename To, typename From>
    void
    append(To &to, const From &from)
    {
      to.insert(to.end(), from.begin(), from.end());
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
  Window::assemble(const std::vector<std::shared_ptr<const Solid>> &solids)
  {
    const int  n = layout->n_free(), per_cell = layout->levels.nodes_per_cell();
    const auto for_each_incidence = [&](const auto &visit) {
      for (int cell = 0; cell < int(solids.size()); ++cell)
        for (int a = 0; a < per_cell; ++a)
          if (const int node = layout->nodes(cell)[a]; node < n)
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
      RowSummer summer(*layout, solids);
      for (int row = int(first) * batch; row < std::min(n, int(past) * batch); ++row)
        {
          for (int at = starts[row]; at < starts[row + 1]; ++at)
            summer.add(row, incidences[at]);
          summer.finish(row, batches[row / batch].first, batches[row / batch].second);
        }
    });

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
