#pragma once

#include <saiga/algebra/factor.h>
#include <saiga/algebra/matrices.h>
#include <saiga/base/dense.h>

// Linear algebra for windows, whose matrices have about a thousand rows, are banded, and serve for
// a few dozen steps. Steps are bound by memory traffic, so they run in single precision. Any thread
// may call these at any time, which rules out Debian's serial OpenBLAS.
namespace saiga
{
  /// The lower triangle of a matrix, in blocks of 8 by 8 that are stored by rows.
  struct Blocks
  {
    /// The side of a block. A row of it fills one AVX2 register.
    static constexpr int width = 8;
    /// The number of entries in a block.
    static constexpr int area = width * width;

    /// The blocks in the rows from 8 i to 8 i + 7 are those from `starts[i]` up to `starts[i + 1]`.
    std::vector<int> starts{0};
    /// The first column of each block.
    std::vector<int> columns;
    /// The entries, block after block.
    AlignedVector<float> numbers;

    /// The length of the vectors that go with a matrix of size @p n. Their padding must be zero.
    static int
    padded(const int n)
    {
      return (n + width - 1) / width * width;
    }
  };

  /// A sparse symmetric matrix in single precision, for products with vectors.
  class SymmetricMatrix
  {
  public:
    SymmetricMatrix() = default;

    /// The mass matrix of @p matrices.
    explicit SymmetricMatrix(const Matrices &matrices);

    /// Adds this matrix times @p x to @p y. Both have the length that Blocks::padded() gives.
    void
    add_product(const float *x, float *y) const;

    /// The memory that the entries take.
    std::size_t
    bytes() const
    {
      return sizeof(float) * blocks.numbers.size();
    }

  private:
    Blocks blocks;
  };

  /// The Cholesky factor of a banded matrix. Each row is kept from its first entry on, so a band
  /// whose width varies costs no more than it must. It is computed in double precision and then
  /// rounded to single.
  class BandFactor : public Factor
  {
  public:
    /// Factors M + @p weight · K. Throws std::runtime_error if that is not positive definite.
    BandFactor(const Matrices &matrices, double weight);

    void
    solve(float *x) const override;

    /// The factor is read only once for both.
    void
    solve(float *x, float *y) const override;

    std::size_t
    bytes() const override
    {
      return sizeof(float) * blocks.numbers.size();
    }

  private:
    /// In place of a diagonal block stand its inverse, and the transpose of that.
    Blocks blocks;
  };

  /// A sparse rectangular matrix in compressed rows, in single precision.
  struct SparseRows
  {
    /// The entries of row i are those from `starts[i]` up to `starts[i + 1]`.
    std::vector<int> starts{0};
    /// The column of each entry.
    std::vector<int> columns;
    /// The value of each entry.
    std::vector<float> values;

    /// This matrix times @p x, whose columns are usually one field at several times.
    Dense<float>
    times(const Dense<float> &x) const;

    /// The same into @p y, which has its size already.
    void
    multiply(const Dense<float> &x, Dense<float> &y) const;

    /// The memory that the entries take.
    std::size_t
    bytes() const
    {
      return (sizeof(int) + sizeof(float)) * values.size();
    }
  };

  /// The transpose of a @p matrix.
  Dense<float>
  transposed(const Dense<float> &matrix);
} // namespace saiga
