#pragma once

#include <cstddef>
#include <utility>
#include <vector>

/// A sparse Cholesky factor in square tiles of single precision: how it is packed from CHOLMOD's
/// columns, and the substitutions that read it. See Cholesky::Supernode for the word "front".
namespace saiga
{
  /// A column of a tile fills one AVX-512 register in double precision, or two of AVX2.
  constexpr std::size_t tile_side = 8, tile_size = tile_side * tile_side;

  constexpr std::size_t floats_per_cache_line = 16;

  /// How far ahead, in floats, a kernel asks for the numbers that it streams through. That is four
  /// pages of memory, since the processor's own prefetcher stops at the end of each.
  constexpr std::ptrdiff_t look_ahead = 4096;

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

  /// A supernode's columns as CHOLMOD stores them.
  struct DensePanel
  {
    const double *numbers;
    std::size_t   width, height;

    /// Panel::rows, without the tiles that single precision would not notice beside the factor's
    /// diagonal. @p pivots has that for each of our rows. Heat spreads little in a short step, so
    /// the factor's entries fall off quickly with distance.
    std::vector<int>
    tiles_that_matter(const std::vector<double> &pivots) const;

    void
    pack(const std::vector<int> &rows, float *tiles) const;

  private:
    /// Our rows, from the first to past the last, in the tile at a row of the front.
    std::pair<std::size_t, std::size_t>
    rows_at(std::size_t row) const;
    void
    invert_diagonal_tile(std::size_t strip, float *tile) const;
  };
} // namespace saiga
