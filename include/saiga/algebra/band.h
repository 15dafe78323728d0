#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/base/dense.h>

/// Linear algebra for windows, whose matrices are small, banded and used for a few dozen steps. A
/// general sparse solver spends longer on their analysis than these do on everything. Steps are
/// bound by memory traffic, so they run in single precision.
namespace saiga
{
  /// The lower triangle of a matrix, in blocks of 8 by 8 that are stored by rows.
  struct Blocks
  {
    static constexpr int width = 8, area = width * width;

    /// The blocks of each panel of 8 rows are from its start up to the next one's.
    std::vector<int> starts{0};
    /// The first column of each block.
    std::vector<int>     columns;
    AlignedVector<float> numbers;

    /// The length of the vectors that go with a matrix of size @p n. Their padding must be zero.
    static int
    padded(const int n)
    {
      return (n + width - 1) / width * width;
    }
  };

  class SymmetricMatrix
  {
  public:
    SymmetricMatrix() = default;

    /// The mass matrix of @p matrices.
    explicit SymmetricMatrix(const Matrices &matrices);

    /// y += A x
    void
    add_product(const float *x, float *y) const;

    std::size_t
    bytes() const
    {
      return sizeof(float) * blocks.numbers.size();
    }

  private:
    Blocks blocks;
  };

  /// The Cholesky factor of M + weight · K, within the envelope of its rows.
  class BandFactor
  {
  public:
    BandFactor(const Matrices &matrices, double weight);

    /// In place.
    void
    solve(float *x) const;

    /// Two at once, which reads the factor only once.
    void
    solve(float *x, float *y) const;

    std::size_t
    bytes() const
    {
      return sizeof(float) * blocks.numbers.size();
    }

  private:
    /// In place of a diagonal block stand its inverse, and the transpose of that.
    Blocks blocks;
  };

  /// A rectangular matrix in compressed rows.
  struct SparseRows
  {
    std::vector<int>   starts{0}, columns;
    std::vector<float> values;

    Dense<float>
    times(const Dense<float> &x) const;

    std::size_t
    bytes() const
    {
      return 8 * values.size();
    }
  };
} // namespace saiga
