#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/base/aligned.h>

#include <array>

namespace saiga
{
  /// The stiffness matrix K of a whole mesh, in single precision, for its product with a vector in
  /// every step. Its entries multiply differences x[column] - x[row], and its row sums are kept in
  /// double precision. So rounding neither disturbs a constant field nor makes or loses heat.
  class Stiffness
  {
  public:
    explicit Stiffness(const Matrices &matrices);

    /// K x, on all threads.
    std::vector<double>
    times(std::vector<double> x);

    /// The entries left of the diagonal. Neighbouring rows have nearly the same columns, so each
    /// strip of a few rows is covered by dense blocks.
    struct Strips
    {
      /// The rows and the columns of a block. A taller one would hold more zeros, and its sums
      /// would not fit into the registers.
      static constexpr int height = 4, width = 8;

      /// The first block of each strip, and the first column of each block.
      std::vector<int> starts{0}, columns;
      /// Each block by rows.
      AlignedVector<float> values;
    };

  private:
    void
    add_strip(const Matrices &matrices, int first_row);

    std::vector<double> row_sums;
    Strips              strips;
    /// The product in parts, which threads work on side by side. Their number is fixed, so that the
    /// sums do not depend on the threads. More parts would cost more to clear and to add up.
    std::array<std::vector<double>, 4> shares;
  };
} // namespace saiga
