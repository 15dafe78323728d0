#pragma once

#include "cut_columns.h"

namespace saiga
{
  /// The heat in a column of the finest level, between its cells too.
  struct HeatProfile
  {
    /// Those of its cells: the present ones, or their peaks.
    const float       *enthalpies;
    const ColumnShape &shape;
    const GridLevels  &grids;
    const GridLevel   &level = grids.levels[0];
    const EnthalpyLaw &law   = grids.law;

    /// A cell melts only once it has all of its latent heat. So between two cells, the rise puts
    /// the front too deep and the enthalpy too shallow. This blend agrees with far finer cells. A
    /// deep pool is melted by its source more than by conduction, which favours the enthalpy.
    float share_of_enthalpy =
      float(0.21 * std::clamp(grids.pool.depth / grids.pool.half_width, 1., 2.));

    /// How deep it has melted, in m.
    float
    melted_depth() const;

    /// The heat at a @p depth in m, as a share of that which melts. It is 1 at the melted depth.
    float
    melting_share(double depth) const;

  private:
    /// From the middle of one cell to the next, the heat falls off as an exponential does, toward
    /// what was there before. Its fall over the next cell is the `ratio` times as large.
    struct Fall
    {
      float from, by, ratio;
    };

    /// Down to the middle of a @p cell, which is not the first.
    Fall
    fall_to(int cell) const;

    /// A blend of the @p enthalpy and its rise, which is smooth in the depth.
    float
    heat_of(float enthalpy) const;

    bool
    is_metal(int cell) const;
  };
} // namespace saiga
