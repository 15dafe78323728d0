#include <saiga/base/threads.h>
#include <saiga/windows/assembly/system_matrices.h>

#include <boost/range/algorithm_ext/push_back.hpp>

#include <numeric>
#include <utility>

namespace saiga
{
  namespace
  {
    /// A node's place in one of its cells.
    struct Incidence
    {
      int cell, local;
    };

    /// Sums the rows of a window's matrices from those of its cells, one row after the other.
    class RowSummer
    {
    public:
      /// The arguments must outlive us.
      RowSummer(const WindowDoFs &layout, const Solids &solids)
        : layout(layout)
        , solids(solids)
        , sums(layout.n_nodes())
        , last_row(layout.n_nodes(), -1)
        , touched(layout.n_nodes() + 1)
        , places(layout.n_nodes(), -1)
      {
        for (int vertical = -1; vertical < 3; ++vertical)
          splits.emplace_back(layout.degree + 1, vertical);
      }

      /// Appends a row to the lower triangle of the @p free nodes, and to the @p fixed columns. The
      /// node lies in the cells from @p first up to @p past, in their order.
      void
      append(const int              row,
             const Incidence *const first,
             const Incidence *const past,
             Matrices              &free,
             Matrices              &fixed)
      {
        current   = row;
        n_touched = 0;
        if (const std::size_t n = first < past ? count_columns(first, past - first) : 0; n > 0)
          add_product(first, n, (past - first) / n);
        else
          std::for_each(first, past, [&](const Incidence &place) { add_cell(place); });

        if (first < past)
          sums[row].mass += diagonal_share * sums[row].mass + least_diagonal;
        for (int t = 0, n_free = layout.n_free(); t < n_touched; ++t)
          {
            const int column             = touched[t];
            const auto [mass, stiffness] = std::exchange(sums[column], {});
            if (column > row && column < n_free)
              continue;
            Matrices &to = column <= row ? free : fixed;
            to.columns.push_back(column);
            to.mass.push_back(mass);
            to.stiffness.push_back(stiffness);
          }
        for (Matrices *to : {&free, &fixed})
          to->starts.push_back(int(to->columns.size()));
      }

    private:
      struct MatrixEntry
      {
        double mass = 0, stiffness = 0;
      };

      /// The number of cells side by side, if the cells are that many columns with one plan each,
      /// in tiers with one depth each. Otherwise 0.
      std::size_t
      count_columns(const Incidence *const first, const std::size_t count) const
      {
        // Cells whose solids end at heights that differ by less than this share of a cell have one
        // depth.
        constexpr double rounding = 1e-9;

        const auto address = [&](const std::size_t i) -> const Address & {
          return layout.cells()[first[i].cell].address;
        };
        const auto matrices = [&](const std::size_t i) -> const CellProducts & {
          return solids[first[i].cell]->matrices;
        };
        std::size_t n = 0;
        while (n < count && address(n).index[2] == address(0).index[2])
          ++n;
        if (matrices(0).vertical != 2 || count % n != 0)
          return 0;

        for (std::size_t tier = 0; tier < count; tier += n)
          for (std::size_t column = 0, i = tier; column < n; ++column, ++i)
            if (!matrices(i).plan_tag || matrices(i).plan_tag != matrices(column).plan_tag ||
                address(i).patch != address(0).patch ||
                address(i).index[0] != address(column).index[0] ||
                address(i).index[1] != address(column).index[1] ||
                address(i).index[2] != address(0).index[2] + int(tier / n) ||
                std::abs(matrices(i).filled[0] - matrices(tier).filled[0]) +
                    std::abs(matrices(i).filled[1] - matrices(tier).filled[1]) >
                  rounding)
              return 0;
        return n;
      }

      void
      add_cell(const Incidence &place)
      {
        const CellProducts &products = solids[place.cell]->matrices;
        const CellSplit    &split    = splits[products.vertical + 1];
        const int *const    nodes    = layout.nodes(place.cell);
        const auto [i, k]            = split.indices[place.local];

        // The terms are summed first, in loops that vectorize.
        const std::size_t n = split.in_plan.size();
        NodeValues        masses, stiffnesses;
        std::fill_n(masses.begin(), split.indices.size(), 0.);
        std::fill_n(stiffnesses.begin(), split.indices.size(), 0.);
        for (const auto &[flat, depth] : products.terms)
          {
            const double *const plan_mass = flat->mass[i], *const plan_stiffness =
                                                             flat->stiffness[i];
            for (int l = 0; l < split.depth; ++l)
              {
                const double mass = depth->mass[k][l], stiffness = depth->stiffness[k][l];
                for (std::size_t j = 0; j < n; ++j)
                  {
                    masses[l * n + j] += plan_mass[j] * mass;
                    stiffnesses[l * n + j] += plan_stiffness[j] * mass + plan_mass[j] * stiffness;
                  }
              }
          }
        for (int l = 0; l < split.depth; ++l)
          for (std::size_t j = 0; j < n; ++j)
            {
              const int node = nodes[l * split.stride + split.in_plan[j]];
              sums[node].mass += masses[l * n + j];
              sums[node].stiffness += stiffnesses[l * n + j];
              touch(node);
            }
      }

      /// Sums over the plan and over the depth on their own, which takes a tenth of the work.
      void
      add_product(const Incidence *const first,
                  const std::size_t      n_columns,
                  const std::size_t      n_tiers)
      {
        const CellSplit &split = splits[3];

        // The nodes at the row's own height tell which functions of the plan are the same.
        plan.clear();
        for (std::size_t column = 0; column < n_columns; ++column)
          {
            const auto [i, k]        = split.indices[first[column].local];
            const CellMatrices &flat = *solids[first[column].cell]->matrices.terms[0].plan;
            const int *const    nodes =
              layout.nodes(first[column].cell) + std::ptrdiff_t(k) * split.stride;
            const double *const mass = flat.mass[i], *const stiffness = flat.stiffness[i];
            for (int j = 0; j < split.stride; ++j)
              {
                int &place = places[nodes[j]];
                if (place < plan_offset)
                  {
                    place = plan_offset + int(plan.size());
                    plan.push_back({int(column), j, {}});
                  }
                MatrixEntry &sum = plan[place - plan_offset].sum;
                sum.mass += mass[j];
                sum.stiffness += stiffness[j];
              }
          }
        plan_offset += int(plan.size());

        // The functions of the depth, counted from `depth` below the row's own, each with one of
        // its tiers and its number there.
        struct DepthEntry
        {
          const Incidence *tier  = nullptr;
          int              local = 0;
          MatrixEntry      sum;
        };

        std::array<DepthEntry, 10> heights{};
        for (const Incidence *tier = first; tier < first + n_columns * n_tiers; tier += n_columns)
          for (int l = 0, k = split.indices[tier->local].second; l < split.depth; ++l)
            {
              const CellMatrices &depth = *solids[tier->cell]->matrices.terms[0].depth;
              DepthEntry         &entry = heights[split.depth + l - k];
              entry                     = {
                                    tier,
                                    l,
                                    {entry.sum.mass + depth.mass[k][l], entry.sum.stiffness + depth.stiffness[k][l]}};
            }

        for (const auto &[tier, local, depth] : heights)
          if (tier != nullptr)
            for (const auto &[column, j, flat] : plan)
              {
                const int node = layout.nodes(tier[column].cell)[local * split.stride + j];
                sums[node].mass += flat.mass * depth.mass;
                sums[node].stiffness += flat.stiffness * depth.mass + flat.mass * depth.stiffness;
                touch(node);
              }
      }

      void
      touch(const int node)
      {
        touched[n_touched] = node;
        n_touched += int(std::exchange(last_row[node], current) != current);
      }

      const WindowDoFs        &layout;
      const Solids            &solids;
      std::vector<CellSplit>   splits;
      std::vector<MatrixEntry> sums;
      std::vector<int>         last_row, touched;
      int                      n_touched = 0, current = -1;

      /// A function of the plan, by one of its cells, with its sums.
      struct PlanEntry
      {
        int         column, node;
        MatrixEntry sum;
      };

      std::vector<PlanEntry> plan;

      /// For each node, its place in `plan` plus the offset. The offset grows with each row, which
      /// makes the places of earlier rows void.
      std::vector<int> places;
      int              plan_offset = 0;
    };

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
