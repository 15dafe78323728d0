#include "stiffness.h"

#include <saiga/base/system/machine.h>
#include <saiga/base/threads.h>

#include <algorithm>
#include <utility>

#include "tiles.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/stiffness.cc"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();

namespace saiga::HWY_NAMESPACE
{
  namespace hn  = hwy::HWY_NAMESPACE;
  using Strips  = Stiffness::Strips;
  using Tag     = hn::CappedTag<double, Strips::width>;
  using Doubles = hn::Vec<Tag>;

  /// For each entry a in these strips, adds a (x[column] - x[row]) to y[row], and takes it from
  /// y[column]. Both vectors have room for a block past their end.
  void
  exchange_kernel(const Strips &strips,
                  const int     first_strip,
                  const int     past_strip,
                  const double *x,
                  double       *y)
  {
    const Tag                    d;
    const hn::Rebind<float, Tag> narrow;
    const int                   *column = strips.columns.data() + strips.starts[first_strip];
    const float                 *block =
      strips.values.data() + Strips::height * Strips::width * strips.starts[first_strip];
    for (int strip = first_strip; strip < past_strip; ++strip)
      {
        std::array<Doubles, Strips::height> here, sums;
        for (int r = 0; r < Strips::height; ++r)
          here[r] = hn::Set(d, x[strip * Strips::height + r]);
        sums.fill(hn::Zero(d));
        for (const int *const past = strips.columns.data() + strips.starts[strip + 1];
             column != past;
             ++column, block += Strips::height * Strips::width)
          {
            __builtin_prefetch(block + look_ahead);
            __builtin_prefetch(block + look_ahead + floats_per_cache_line);
            const std::size_t at = *column;
            for (std::size_t i = 0; i < Strips::width; i += hn::Lanes(d))
              {
                const Doubles there = hn::LoadU(d, x + at + i);
                Doubles       rest  = hn::LoadU(d, y + at + i);
                for (int r = 0; r < Strips::height; ++r)
                  {
                    const Doubles flow =
                      hn::Mul(hn::PromoteTo(d, hn::LoadU(narrow, block + r * Strips::width + i)),
                              hn::Sub(there, here[r]));
                    sums[r] = hn::Add(sums[r], flow);
                    rest    = hn::Sub(rest, flow);
                  }
                hn::StoreU(rest, d, y + at + i);
              }
          }
        for (int r = 0; r < Strips::height; ++r)
          y[strip * Strips::height + r] += hn::GetLane(hn::SumOfLanes(d, sums[r]));
      }
  }
} // namespace saiga::HWY_NAMESPACE

HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace saiga
{
  HWY_EXPORT(exchange_kernel);

  /// Fewer blocks take some tens of microseconds, which is about what it costs to wake a thread.
  constexpr std::size_t least_blocks_for_threads = 4000;

  Stiffness::Stiffness(const Matrices &matrices)
    : row_sums(matrices.row_sums(matrices.stiffness))
  {
    for (int row = 0; row < matrices.size(); row += Strips::height)
      add_strip(matrices, row);
    const AlignedVector<float> values = std::exchange(strips.values, {});
    strips.values.reserve(values.size());
    prefer_huge_pages(strips.values.data(), values.size() * sizeof(float));
    strips.values.assign(values.begin(), values.end());
  }

  void
  Stiffness::add_strip(const Matrices &matrices, const int first_row)
  {
    // Each row's next entry. Its last one is the diagonal, which stays out.
    const int                       n_rows = std::min(Strips::height, matrices.size() - first_row);
    std::array<int, Strips::height> next{};
    std::copy_n(&matrices.starts[first_row], n_rows, next.begin());
    const auto next_column = [&](const int r) {
      return next[r] < matrices.starts[first_row + r + 1] - 1 ? matrices.columns[next[r]] :
                                                                matrices.size() + Strips::width;
    };
    while (true)
      {
        int first = matrices.size();
        for (int r = 0; r < n_rows; ++r)
          first = std::min(first, next_column(r));
        if (first == matrices.size())
          break;
        strips.columns.push_back(first);
        const std::size_t block = strips.values.size();
        strips.values.resize(block + Strips::height * Strips::width);
        for (int r = 0; r < n_rows; ++r)
          for (; next_column(r) < first + Strips::width; ++next[r])
            strips.values[block + r * Strips::width + next_column(r) - first] =
              float(matrices.stiffness[next[r]]);
      }
    strips.starts.push_back(int(strips.columns.size()));
  }

  std::vector<double>
  Stiffness::times(std::vector<double> x)
  {
    const std::size_t n = x.size(), n_blocks = strips.columns.size();
    x.resize(n + Strips::width);
    const auto first_strip = [&](const std::size_t share) {
      return int(std::lower_bound(strips.starts.begin(),
                                  strips.starts.end(),
                                  int(n_blocks * share / shares.size())) -
                 strips.starts.begin());
    };
    parallel_for(shares.size(),
                 n_blocks > least_blocks_for_threads ? 1 : shares.size(),
                 [&](const std::size_t s) {
                   shares[s].assign(x.size(), 0);
                   HWY_DYNAMIC_DISPATCH(exchange_kernel)
                   (strips, first_strip(s), first_strip(s + 1), x.data(), shares[s].data());
                 });
    x.resize(n);
    for (std::size_t i = 0; i < n; ++i)
      {
        x[i] *= row_sums[i];
        for (const std::vector<double> &share : shares)
          x[i] += share[i];
      }
    return x;
  }
} // namespace saiga
#endif
