#pragma once

#include <saiga/base/threads.h>
#include <saiga/correction/matrices.h>

#include "sparse_kernels.h"

namespace saiga
{
  /// K in single precision. It acts on differences, so that constants and the energy stay exact.
  class Stiffness
  {
  public:
    explicit Stiffness(const Matrices &matrices)
      : row_sums(matrices.row_sums(matrices.stiffness))
    {
      for (int row = 0; row < matrices.size(); ++row)
        {
          for (int at = matrices.starts[row]; at < matrices.starts[row + 1] - 1; ++at)
            {
              if (int(segments.size()) == starts.back() ||
                  matrices.columns[at] >= segments.back().column + int(tile_side))
                segments.push_back({matrices.columns[at], {}});
              segments.back().values[matrices.columns[at] - segments.back().column] =
                float(matrices.stiffness[at]);
            }
          starts.push_back(int(segments.size()));
        }
    }

    std::vector<double>
    times(std::vector<double> x)
    {
      const std::size_t n = x.size();
      x.resize(n + tile_side);
      const auto first_row = [&](const std::size_t share) {
        return int(std::lower_bound(
                     starts.begin(), starts.end(), int(segments.size() * share / shares.size())) -
                   starts.begin());
      };
      parallel_for(
        shares.size(), segments.size() > 10'000 ? 1 : shares.size(), [&](const std::size_t s) {
          shares[s].assign(x.size(), 0);
          add_exchanges(segments.data(),
                        starts.data(),
                        first_row(s),
                        first_row(s + 1),
                        x.data(),
                        shares[s].data());
        });
      x.resize(n);
      for (std::size_t i = 0; i < n; ++i)
        x[i] = row_sums[i] * x[i] + shares[0][i] + shares[1][i] + shares[2][i] + shares[3][i];
      return x;
    }

  private:
    std::vector<double>     row_sums;
    std::vector<int>        starts{0};
    std::vector<RowSegment> segments;
    /// Their number is fixed, so that the sums do not depend on the threads.
    std::array<std::vector<double>, 4> shares;
  };
} // namespace saiga
