#pragma once

#include "sparse_kernels.h"

/// From columns in double precision to the tiles that the kernels read.
namespace saiga
{
  /// A supernode's columns as CHOLMOD stores them.
  class DensePanel
  {
  public:
    DensePanel(const double *numbers, const std::size_t width, const std::size_t rows_below)
      : numbers(numbers)
      , width(width)
      , height(width + rows_below)
    {}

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

    const double *numbers;
    std::size_t   width, height;
  };

  /// The tiles of up to 8 dense columns, padded with zeros.
  std::vector<float>
  pack_strip(const double *dense, std::size_t rows, std::size_t columns);
} // namespace saiga
