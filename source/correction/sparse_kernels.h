#pragma once

#include <array>
#include <cstddef>
#include <vector>

/// The inner loops of the direct solver, vectorized with Highway.
namespace saiga
{
  constexpr std::size_t tile_side = 8;

  /// A supernode's columns of the factor, padded to whole tiles. They are stored strip by strip of
  /// 8 columns: first the inverse of the diagonal tile, then the tiles below it, each by columns.
  struct PanelShape
  {
    PanelShape(const std::size_t columns, const std::size_t rows_below)
      : width((columns + tile_side - 1) / tile_side * tile_side)
      , height(width + (rows_below + tile_side - 1) / tile_side * tile_side)
    {}

    std::size_t
    size() const
    {
      return width * height - width * (width - tile_side) / 2;
    }

    std::size_t width, height;
  };

  /// From CHOLMOD's dense columns.
  void
  pack_panel(const double *dense, std::size_t columns, std::size_t rows_below, float *panel);

  /// Solves for the panel's own entries of @p front, and takes their share from the others.
  void
  substitute_forward(const float *panel, const PanelShape &shape, double *front);

  /// The transpose of that.
  void
  substitute_backward(const float *panel, const PanelShape &shape, double *front);

  /// The tiles of up to 8 dense columns, padded with zeros.
  std::vector<float>
  pack_strip(const double *dense, std::size_t rows, std::size_t columns);

  /// y += strip · stripᵀ · x. Both vectors have room for the padding.
  void
  add_outer_product(const std::vector<float> &strip, const double *x, double *y);

  /// Consecutive entries of a row of a symmetric matrix, left of the diagonal.
  struct RowSegment
  {
    int                          column;
    std::array<float, tile_side> values;
  };

  /// For each entry a of the segments, adds a (x[column] - x[row]) to y[row], and takes it from
  /// y[column]. Both vectors have room for a tile past their end.
  void
  add_exchanges(const RowSegment *segments,
                const int        *starts,
                int               first_row,
                int               past_row,
                const double     *x,
                double           *y);
} // namespace saiga
