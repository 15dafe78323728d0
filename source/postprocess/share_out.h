#pragma once

#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>

namespace saiga
{
  /// Calls `work(i)` for each i below @p n, shared among ranks and threads, and gives every rank
  /// the numbers that each call returned. A thread takes at least @p grain calls at a time.
  /// Collective.
  template <typename Work>
  std::vector<std::vector<double>>
  share_out(const std::size_t n, const std::size_t grain, const Work &work)
  {
    const auto                       share = ranks::share_of(n);
    std::vector<std::vector<double>> results(n);
    parallel_for(share.second - share.first, grain, [&](const std::size_t i) {
      results[share.first + i] = work(share.first + i);
    });
    if (ranks::count() == 1 || n == 0)
      return results;

    std::vector<double> packed;
    for (std::size_t i = share.first; i < share.second; ++i)
      {
        packed.push_back(double(results[i].size()));
        packed.insert(packed.end(), results[i].begin(), results[i].end());
      }
    packed             = ranks::gather_on_all(packed);
    const double *next = packed.data();
    for (std::vector<double> &result : results)
      {
        result.assign(next + 1, next + 1 + std::size_t(*next));
        next += 1 + result.size();
      }
    return results;
  }
} // namespace saiga
