#include "stiffness.h"

#include <saiga/base/machine.h>
#include <saiga/base/threads.h>

#include <utility>

namespace saiga
{
  Stiffness::Stiffness(const Matrices &matrices)
    : row_sums(matrices.row_sums(matrices.stiffness))
  {
    for (int row = 0; row < matrices.size(); row += band_height)
      add_band(matrices, row);
    const AlignedVector<float> values = std::exchange(bands.values, {});
    bands.values.reserve(values.size());
    prefer_huge_pages(bands.values.data(), values.size() * sizeof(float));
    bands.values.assign(values.begin(), values.end());
  }

  void
  Stiffness::add_band(const Matrices &matrices, const int first_row)
  {
    // Each row's next entry. Its last one is the diagonal, which stays out.
    const int                    height = std::min(band_height, matrices.size() - first_row);
    std::array<int, band_height> next{};
    std::copy_n(&matrices.starts[first_row], height, next.begin());
    const auto next_column = [&](const int r) {
      return next[r] < matrices.starts[first_row + r + 1] - 1 ? matrices.columns[next[r]] :
                                                                matrices.size() + int(tile_side);
    };
    while (true)
      {
        int first = matrices.size();
        for (int r = 0; r < height; ++r)
          first = std::min(first, next_column(r));
        if (first == matrices.size())
          break;
        bands.columns.push_back(first);
        const std::size_t block = bands.values.size();
        bands.values.resize(block + band_height * tile_side);
        for (int r = 0; r < height; ++r)
          for (; next_column(r) < first + int(tile_side); ++next[r])
            bands.values[block + r * tile_side + next_column(r) - first] =
              float(matrices.stiffness[next[r]]);
      }
    bands.starts.push_back(int(bands.columns.size()));
  }

  std::vector<double>
  Stiffness::times(std::vector<double> x)
  {
    const std::size_t n = x.size(), n_blocks = bands.columns.size();
    x.resize(n + tile_side);
    const auto first_band = [&](const std::size_t share) {
      return int(std::lower_bound(bands.starts.begin(),
                                  bands.starts.end(),
                                  int(n_blocks * share / shares.size())) -
                 bands.starts.begin());
    };
    parallel_for(shares.size(), n_blocks > 4000 ? 1 : shares.size(), [&](const std::size_t s) {
      shares[s].assign(x.size(), 0);
      add_exchanges(bands, first_band(s), first_band(s + 1), x.data(), shares[s].data());
    });
    x.resize(n);
    for (std::size_t i = 0; i < n; ++i)
      x[i] = row_sums[i] * x[i] + shares[0][i] + shares[1][i] + shares[2][i] + shares[3][i];
    return x;
  }
} // namespace saiga
