#include "column_pool.h"

namespace saiga
{
  ColumnPool::ColumnPool(const GridLevels &grids,
                         const int         number,
                         const CellRange  &range,
                         ColumnPool *const parent,
                         const float       cold)
    : level(grids.levels[number])
    , range(range)
    , shapes(level,
             grids.material.diffusivity(),
             {range.i - 1, range.j - 1, range.ni + 2, range.nj + 2})
    , law(grids.law)
    , parent(parent)
    , cold(cold)
    , slots(range.size())
  {
    if (parent != nullptr)
      depths.emplace(level, parent->level);
  }

  ColumnPool::Column &
  ColumnPool::add(const int i, const int j, const double until, const float *const enthalpies)
  {
    if (free_places.empty())
      {
        free_places.push_back(std::int32_t(data.size()));
        data.resize(data.size() + std::size_t(columns::n_rows) * level.n_cells());
      }
    Column &column = columns.emplace_back(Column{i, j, &shapes(i, j), free_places.back(), until});
    free_places.pop_back();
    slots[range.number(i, j)] = int(columns.size());
    std::fill_n(row(column, columns::peak), level.n_cells(), 0.F);
    if (parent != nullptr && enthalpies == nullptr)
      unfilled.push_back(transfer_to(column, until));
    else
      for (int cell = 0; cell < level.n_cells(); ++cell)
        set(column, cell, enthalpies != nullptr ? enthalpies[cell] : cold);
    return column;
  }

  std::vector<std::array<int, 2>>
  ColumnPool::columns_above(const float least, const std::optional<columns::Row> newest)
  {
    std::vector<std::array<int, 2>> found;
    for (const int s : columns::kernels().find_above(values(), stencils, least, newest))
      found.push_back(stepped[s]);
    return found;
  }

  void
  ColumnPool::set(const Column &column, const int cell, const float enthalpy)
  {
    row(column, columns::enthalpy)[cell]   = enthalpy;
    row(column, columns::first_rise)[cell] = row(column, columns::second_rise)[cell] =
      law.rise(enthalpy);
  }

  columns::Transfer
  ColumnPool::transfer_to(const Column &column, const double until)
  {
    const int    i = column.i >> 1, j = column.j >> 1, east = column.i & 1, north = column.j & 1;
    const Column own = parent->keep(i, j, until);
    return {column.place,
            own.place,
            {parent->keep(i + 2 * east - 1, j, until).place,
             parent->keep(i, j + 2 * north - 1, until).place},
            own.shape->weights,
            {ColumnShape::west - east, ColumnShape::south - north}};
  }

  void
  ColumnPool::fill_new()
  {
    if (parent == nullptr)
      return;
    parent->fill_new();
    if (!unfilled.empty())
      columns::kernels().interpolate(values(), parent->values(), unfilled, *depths, law);
    unfilled.clear();
  }

  void
  ColumnPool::drop_expired(const double time, const std::function<void(const Column &)> &look)
  {
    for (std::size_t c = columns.size(); c-- > 0;)
      if (Column &column = columns[c]; column.until < time)
        {
          look(column);
          free_places.push_back(column.place);
          slots[range.number(columns.back().i, columns.back().j)] = int(c) + 1;
          slots[range.number(column.i, column.j)]                 = 0;
          column                                                  = columns.back();
          columns.pop_back();
        }
  }

  void
  ColumnPool::connect(const double until)
  {
    constexpr std::array<std::array<int, 2>, 4> ways{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

    stencils.clear();
    stepped.clear();
    rim.clear();
    for (const Column &column : columns)
      if (column.shape->weights != nullptr)
        {
          columns::Stencil stencil{column.shape->weights, column.place, {}};
          bool             is_whole = true;
          for (std::size_t w = 0; w < ways.size() && is_whole; ++w)
            {
              const int           i = column.i + ways[w][0], j = column.j + ways[w][1];
              const Column *const other = find(i, j);
              stencil.neighbors[w]      = (other != nullptr ? *other : column).place;
              is_whole                  = other != nullptr || shapes(i, j).weights == nullptr;
            }
          if (is_whole)
            {
              stencils.push_back(stencil);
              stepped.push_back({column.i, column.j});
            }
          else if (parent != nullptr)
            rim.push_back(transfer_to(column, until));
        }
    fill_new();
  }

  void
  ColumnPool::update_rim()
  {
    if (!rim.empty())
      columns::kernels().interpolate(values(), parent->values(), rim, *depths, law);
  }

  void
  ColumnPool::update_bottom()
  {
    if (parent == nullptr || level.ends_on_platform())
      return;
    const std::vector<double> &z     = parent->level.centers;
    const int                  above = depths->n_faces - 1;
    const auto                 share =
      float(std::min((level.centers.back() - z[above]) / (z[above + 1] - z[above]), 1.));
    for (const Column &column : columns)
      if (const Column *const over = parent->find(column.i >> 1, column.j >> 1);
          over != nullptr && over->shape->weights != nullptr)
        {
          const float *const values = parent->row(*over, columns::enthalpy) + above;
          const bool         is_open =
            over->shape->weights[ColumnShape::down * parent->level.n_cells() + above] > 0;
          set(column,
              level.n_free,
              values[0] + (is_open ? share : std::round(share)) * (values[1] - values[0]));
        }
  }
} // namespace saiga
