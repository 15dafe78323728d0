#pragma once

#include <saiga/base/aligned.h>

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

  constexpr int band_height = 4;

  /// The entries of a symmetric matrix left of its diagonal. Neighbouring rows have nearly the same
  /// columns, so each band of 4 rows is covered by blocks of 8 columns.
  struct Bands
  {
    /// The first block of each band, and the first column of each block.
    std::vector<int> starts{0}, columns;
    /// Each block by rows.
    AlignedVector<float> values;
  };

  /// For each entry a in these bands, adds a (x[column] - x[row]) to y[row], and takes it from
  /// y[column]. Both vectors have room for a tile past their end.
  void
  add_exchanges(const Bands &bands, int first_band, int past_band, const double *x, double *y);
} // namespace saiga
