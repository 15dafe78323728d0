#pragma once

#include "beam_grid.h"

namespace saiga
{
  /// The rise that the cells of some @p levels have at their material's liquidus plus an @p offset.
  float
  edge_rise(const GridLevels &levels, double offset = 0);

  /// The Kirchhoff rise of a BeamGrid between its cells, in K above that of the liquidus. It is
  /// cubic where all cells around a point hold metal, and linear beside a wall. Among mushy cells
  /// it does not rise above them, or it would show melt behind the front.
  struct ColumnField
  {
    /// It shows this level as it is at any time, and the others where that has no cells.
    BeamGrid &finest;

    /// The cells' rise at the liquidus, and ours at the solidus.
    float liquidus = edge_rise(finest.grids);
    float mushy    = finest.grids.law.rise(finest.grids.law.solidus) - liquidus;

    /// Nothing if no metal is near the @p point.
    std::optional<float>
    at(const Vec3 &point) const;

    /// In K/m.
    Vec3
    gradient(const Vec3 &point) const;

    /// How four cells of a column, from the `first` on, give the value at one depth.
    struct DepthWeights
    {
      DepthWeights(const GridLevel &level, double depth);

      /// Of the values of those @p cells. Those without metal are not a number, and those from @p
      /// mushy up to 0 are mushy.
      float
      operator()(const float *cells, float mushy) const;

      int                  first;
      std::array<float, 4> cubic{}, linear{};
    };

    /// Sets the @p values of the cells of a @p grid from @p first up to @p past, under a @p
    /// point. Returns false if that level does not surround it.
    bool
    profile(BeamGrid &grid, const Vec3 &point, int first, int past, float *values) const;

    /// The same for the finest level's column (i, j) itself, and all cells.
    bool
    column(int i, int j, float *values) const;

    /// Around the melt of all levels, seen from above.
    Box
    melt_bounds() const;
  };
} // namespace saiga
