/// @file
/// A small dense matrix for SIMD loops.

#pragma once

#include <saiga/base/aligned.h>

#include <cstddef>

namespace saiga
{
  /// A dense matrix, stored row by row, whose entries are read as `matrix[row][column]`. Each row
  /// is padded with zeros, so that SIMD loops over it need no remainder.
  template <typename Number>
  class Dense
  {
  public:
    /// The stored length of each row is a multiple of this many entries.
    static constexpr std::size_t padding = 16;

    /// A matrix without rows or columns.
    Dense() = default;

    /// A matrix of zeros with so many @p rows and @p columns.
    Dense(const std::size_t rows, const std::size_t columns)
    {
      reset(rows, columns);
    }

    /// Gives the matrix so many @p rows and @p columns, and sets all entries to zero.
    void
    reset(const std::size_t rows, const std::size_t columns)
    {
      m = rows;
      n = columns;
      numbers.assign(rows * stride(), 0);
    }

    /// The number of rows.
    std::size_t
    rows() const
    {
      return m;
    }

    /// The number of columns, without the padding.
    std::size_t
    columns() const
    {
      return n;
    }

    /// The number of entries from the start of one row to that of the next: the columns and their
    /// padding.
    std::size_t
    stride() const
    {
      return (n + padding - 1) / padding * padding;
    }

    /// A pointer to the first entry of a @p row, for writing. The index is not checked.
    Number *
    operator[](const std::size_t row)
    {
      return numbers.data() + row * stride();
    }

    /// A pointer to the first entry of a @p row, for reading. The index is not checked.
    const Number *
    operator[](const std::size_t row) const
    {
      return numbers.data() + row * stride();
    }

  private:
    std::size_t           m = 0, n = 0;
    AlignedVector<Number> numbers;
  };
} // namespace saiga
