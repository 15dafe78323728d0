#pragma once

#include <array>
#include <cstddef>
#include <vector>

/// The inner loops of the direct solver, vectorized with Highway.
namespace saiga
{
  constexpr std::size_t tile_side = 8;

  constexpr std::size_t tile_size = tile_side * tile_side;

  /// Rounds up to whole tiles.
  constexpr std::size_t
  padded(const std::size_t n)
  {
    return (n + tile_side - 1) / tile_side * tile_side;
  }

  /// A supernode's columns of the factor, strip by strip of 8: first the inverse of the diagonal
  /// tile, then some of the tiles below it, each by columns.
  struct Panel
  {
    const float *tiles;
    /// For each tile, its first row in the front. A diagonal tile has the complement, ~row.
    const std::vector<int> &rows;
  };

  /// Solves for the panel's own entries of @p front, and takes their share from the others.
  void
  substitute_forward(const Panel &panel, double *front);

  /// The transpose of that.
  void
  substitute_backward(const Panel &panel, double *front);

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
