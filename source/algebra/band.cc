#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "band_kernels.h"

namespace saiga
{
  namespace
  {
    constexpr std::size_t width = Blocks::width, area = Blocks::area;

    /// Calls `visit(row in the panel, column, entry)` for the entries of a panel.
    template <typename Visit>
    void
    for_each_entry(const Matrices &matrices, const std::size_t panel, const Visit &visit)
    {
      for (std::size_t r = 0; r < width && int(panel * width + r) < matrices.size(); ++r)
        for (int at = matrices.starts[panel * width + r];
             at < matrices.starts[panel * width + r + 1];
             ++at)
          visit(r, std::size_t(matrices.columns[at]), at);
    }

    /// Replaces a diagonal block, which is stored by columns, by the inverse of its factor.
    void
    invert_factor(double *const block)
    {
      std::array<std::array<double, width>, width> factor{}, inverse{};
      for (std::size_t i = 0; i < width; ++i)
        {
          for (std::size_t j = 0; j <= i; ++j)
            {
              double rest = block[j * width + i];
              for (std::size_t k = 0; k < j; ++k)
                rest -= factor[i][k] * factor[j][k];
              if (j == i && !(rest > 0))
                throw std::runtime_error("the matrix of a window is not positive definite.");
              factor[i][j] = j == i ? std::sqrt(rest) : rest * inverse[j][j];
            }
          inverse[i][i] = 1 / factor[i][i];
          for (std::size_t j = 0; j < i; ++j)
            for (std::size_t k = j; k < i; ++k)
              inverse[i][j] -= inverse[i][i] * factor[i][k] * inverse[k][j];
        }
      for (std::size_t at = 0; at < area; ++at)
        block[at] = inverse[at % width][at / width];
    }
  } // namespace

  SymmetricMatrix::SymmetricMatrix(const Matrices &matrices)
  {
    const std::size_t n_panels = Blocks::padded(matrices.size()) / width;
    std::vector<int>  places(n_panels, -1);
    for (std::size_t panel = 0; panel < n_panels; ++panel)
      {
        for_each_entry(matrices, panel, [&](std::size_t, const std::size_t column, int) {
          if (int &place = places[column / width]; place < blocks.starts.back())
            {
              place = int(blocks.columns.size());
              blocks.columns.push_back(int(column / width * width));
            }
        });
        blocks.starts.push_back(int(blocks.columns.size()));
      }

    blocks.numbers.resize(blocks.columns.size() * area);
    for (std::size_t panel = 0; panel < n_panels; ++panel)
      {
        for (int b = blocks.starts[panel]; b < blocks.starts[panel + 1]; ++b)
          places[blocks.columns[b] / width] = b;
        // Each block also acts as its transpose, so the diagonal would count twice.
        for_each_entry(
          matrices, panel, [&](const std::size_t r, const std::size_t column, const int at) {
            blocks.numbers[places[column / width] * area + r * width + column % width] =
              rounded(matrices.mass[at] * (column == panel * width + r ? 0.5 : 1));
          });
      }
  }

  BandFactor::BandFactor(const Matrices &matrices, const double weight)
  {
    const std::size_t        n_panels = Blocks::padded(matrices.size()) / width;
    std::vector<std::size_t> firsts(n_panels);
    std::size_t              widest = 1;
    for (std::size_t panel = 0; panel < n_panels; ++panel)
      {
        std::size_t least = panel * width;
        for_each_entry(matrices, panel, [&](std::size_t, const std::size_t column, int) {
          least = std::min(least, column);
        });
        firsts[panel] = least / width;
        widest        = std::max(widest, panel - firsts[panel] + 1);
        for (std::size_t b = firsts[panel]; b <= panel + 1; ++b)
          blocks.columns.push_back(int(b * width));
        blocks.starts.push_back(int(blocks.columns.size()));
      }
    blocks.numbers.resize(blocks.columns.size() * area);

    // The factorization needs double precision, but only for the panels within the band.
    thread_local AlignedVector<double> ring;
    ring.resize(std::max(ring.size(), widest * widest * area));
    const auto block_at = [&](const std::size_t panel, const std::size_t b) {
      return &ring[(panel % widest * widest + b - firsts[panel]) * area];
    };

    for (std::size_t i = 0; i < n_panels; ++i)
      {
        double *const start = block_at(i, firsts[i]), *const diagonal = block_at(i, i);
        std::fill(start, diagonal + area, 0.);
        for (std::size_t r = 0; r < width; ++r)
          diagonal[r * width + r] = 1; // stays in the padding
        for_each_entry(
          matrices, i, [&](const std::size_t r, const std::size_t column, const int at) {
            start[(column - firsts[i] * width) * width + r] =
              matrices.mass[at] + weight * matrices.stiffness[at];
          });

        float *to = &blocks.numbers[blocks.starts[i] * area];
        for (std::size_t j = firsts[i]; j <= i; ++j, to += area)
          {
            const std::size_t from  = std::max(firsts[i], firsts[j]);
            double *const     block = block_at(i, j);
            subtract_product(block_at(i, from), block_at(j, from), int((j - from) * width), block);
            if (j == i)
              invert_factor(block);
            else
              {
                std::array<double, area> negated;
                for (std::size_t at = 0; at < area; ++at)
                  negated[at] = -std::exchange(block[at], 0);
                subtract_product(negated.data(), block_at(j, j), width, block);
              }
            for (std::size_t at = 0; at < area; ++at)
              to[at] = rounded(block[at % width * width + at / width]);
          }
        std::transform(diagonal, diagonal + area, to, rounded);
      }
  }

  Dense<float>
  SparseRows::times(const Dense<float> &x) const
  {
    Dense<float> y(starts.size() - 1, x.columns());
    multiply(x, y);
    return y;
  }

  Dense<float>
  transposed(const Dense<float> &matrix)
  {
    Dense<float> result(matrix.columns(), matrix.rows());
    for (std::size_t column = 0; column < matrix.columns(); ++column)
      for (std::size_t row = 0; row < matrix.rows(); ++row)
        result[column][row] = matrix[row][column];
    return result;
  }
} // namespace saiga
