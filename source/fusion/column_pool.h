#pragma once

#include <functional>

#include "column_kernels.h"
#include "cut_columns.h"

namespace saiga
{
  /// The columns of one level that are in use, and their values. They come and go with the beam,
  /// and take their first values from the next level's.
  class ColumnPool
  {
  public:
    /// For the level with a @p number, within a @p range of columns. Without a @p parent, new
    /// columns have the enthalpy @p cold.
    ColumnPool(const GridLevels &grids,
               int               number,
               const CellRange  &range,
               ColumnPool       *parent,
               float             cold);

    struct Column
    {
      int                i, j;
      const ColumnShape *shape;

      /// Where it lies in the values().
      std::int32_t place;

      /// In s. It is dropped after that.
      double until;
    };

    /// The column (i, j), or null. The pointer holds until another is added.
    Column *
    find(const int i, const int j)
    {
      const int slot = range.contains(i, j) ? slots[range.number(i, j)] : 0;
      return slot > 0 ? &columns[slot - 1] : nullptr;
    }

    /// Adds the column (i, j) of the range, or lets it last longer. A new one has no values until
    /// fill_new() is called.
    Column &
    keep(const int i, const int j, const double until)
    {
      Column *const column = find(i, j);
      if (column == nullptr)
        return add(i, j, until);
      column->until = std::max(column->until, until);
      return *column;
    }

    /// Adds the column (i, j), with the @p enthalpies of its cells if those are given.
    Column &
    add(int i, int j, double until, const float *enthalpies = nullptr);

    void
    fill_new();

    /// Drops the columns whose time has run out at a @p time, after showing them to @p look.
    void
    drop_expired(double time, const std::function<void(const Column &)> &look);

    /// Sorts the columns into those that can take steps, and those at the rim that lack a
    /// neighbour. That holds @p until a time, for which the rim's parents are kept.
    void
    connect(double until);

    /// Gives the rim the next level's values.
    void
    update_rim();

    /// The same for the lowest cell of the other columns, unless that is the platform's.
    void
    update_bottom();

    /// The (i, j) of the columns that columns::Kernels::find_above() finds.
    std::vector<std::array<int, 2>>
    columns_above(float least, std::optional<columns::Row> newest = {});

    /// Sets the enthalpy of a @p cell of a @p column.
    void
    set(const Column &column, int cell, float enthalpy);

    float *
    row(const Column &column, const columns::Row which)
    {
      return &data[column.place + std::ptrdiff_t(which) * level.n_cells()];
    }

    columns::Values
    values()
    {
      return {data.data(), level.n_cells()};
    }

    const GridLevel &level;
    const CellRange  range;
    CutColumns       shapes;

    /// Those in use, in no order.
    std::vector<Column> columns;

    /// From connect(): the columns that take steps, and the (i, j) of each.
    std::vector<columns::Stencil>   stencils;
    std::vector<std::array<int, 2>> stepped;

  private:
    /// Keeps the parents of a @p column @p until a time.
    columns::Transfer
    transfer_to(const Column &column, double until);

    const EnthalpyLaw                    &law;
    ColumnPool *const                     parent;
    std::optional<columns::DepthTransfer> depths;
    float                                 cold;

    /// For each column of the range, one more than its index in `columns`, or 0.
    std::vector<int> slots;

    AlignedVector<float>           data;
    std::vector<std::int32_t>      free_places;
    std::vector<columns::Transfer> unfilled, rim;
  };
} // namespace saiga
