#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/windows/assembly/window_dofs.h>

#include <utility>

namespace saiga
{
  /// A small cut leaves functions that are nearly dependent, or nearly zero. The diagonal of the
  /// mass matrix grows by this share, and then by this amount, which single precision can tell.
  constexpr double diagonal_share = 1e-5, least_diagonal = 1e-11;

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
    RowSummer(const WindowDoFs &layout, const Solids &solids);

    /// Appends a row to the lower triangle of the @p free nodes, and to the @p fixed columns. The
    /// node lies in the cells from @p first up to @p past, in their order.
    void
    append(int row, const Incidence *first, const Incidence *past, Matrices &free, Matrices &fixed);

  private:
    struct MatrixEntry
    {
      double mass = 0, stiffness = 0;
    };

    /// How the nodes of a cell divide into a plan and a depth.
    struct Split
    {
      int stride = 1, depth = 1;
      /// The first node of each function of the plan.
      std::vector<int> in_plan;
      /// The two functions of each node.
      std::vector<std::pair<int, int>> indices;
    };

    /// The number of cells side by side, if the cells are that many columns with one plan each, in
    /// tiers with one depth each. Otherwise 0.
    std::size_t
    count_columns(const Incidence *first, std::size_t count) const;

    void
    add_cell(const Incidence &place);

    void
    add_product(const Incidence *first, std::size_t n_columns, std::size_t n_tiers);

    void
    touch(const int node)
    {
      touched[n_touched] = node;
      n_touched += int(std::exchange(last_row[node], current) != current);
    }

    const WindowDoFs        &layout;
    const Solids            &solids;
    std::array<Split, 4>     splits;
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
} // namespace saiga
