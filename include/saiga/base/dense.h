#pragma once

#include <cstddef>
#include <vector>

/// Small dense products, vectorized with Highway. Debian's serial OpenBLAS must not be called from
/// two threads at once, and these are.
namespace saiga
{
  /// A matrix by rows, which are padded with zeros to whole vectors.
  template <typename Number>
  class Dense
  {
  public:
    static constexpr std::size_t padding = 16;

    Dense() = default;

    Dense(const std::size_t rows, const std::size_t columns)
    {
      reset(rows, columns);
    }

    /// All entries become zero.
    void
    reset(const std::size_t rows, const std::size_t columns)
    {
      m = rows;
      n = columns;
      numbers.assign(rows * stride(), 0);
    }

    std::size_t
    rows() const
    {
      return m;
    }

    std::size_t
    columns() const
    {
      return n;
    }

    std::size_t
    stride() const
    {
      return (n + padding - 1) / padding * padding;
    }

    Number *
    operator[](const std::size_t row)
    {
      return numbers.data() + row * stride();
    }

    const Number *
    operator[](const std::size_t row) const
    {
      return numbers.data() + row * stride();
    }

  private:
    std::size_t         m = 0, n = 0;
    std::vector<Number> numbers;
  };

  /// c += aᵀ b. With @p lower_only, entries above the diagonal may be left out.
  void
  add_transposed_product(const Dense<double> &a,
                         const Dense<double> &b,
                         Dense<double>       &c,
                         bool                 lower_only = false);

  /// y = aᵀ x, where @p y has room for a's stride.
  void
  transposed_times(const Dense<float> &a, const double *x, double *y);
} // namespace saiga
