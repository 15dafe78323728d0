#pragma once

#include <saiga/algebra/matrices.h>
#include <saiga/base/system/machine.h>

#include <algorithm>
#include <cmath>
#include <list>

namespace saiga
{
  /// The factors of M + s K for the values of s that were used last.
  template <typename Factor>
  class FactorCache
  {
  public:
    /// Calls `make(entries of M + s K)` if there is none. One factor has @p n_entries.
    template <typename Make>
    const Factor &
    get(const double s, const Matrices &matrices, const double n_entries, const Make &make)
    {
      const auto known = std::find_if(factors.begin(), factors.end(), [&](const auto &entry) {
        return std::abs(entry.first - s) <= rounding * s;
      });
      if (known != factors.end())
        factors.splice(factors.begin(), factors, known);
      else
        {
          while (factors.size() >= most_factors ||
                 (factors.size() >= least_factors &&
                  double(factors.size() + 1) * n_entries > cache_budget(entries_to_keep)))
            factors.pop_back();
          std::vector<double> values(matrices.mass.size());
          for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = matrices.mass[i] + s * matrices.stiffness[i];
          factors.emplace_front(s, make(values));
        }
      return factors.front().second;
    }

  private:
    /// Values of s that differ by less than this share come from one size of step.
    static constexpr double rounding = 1e-12;

    /// Steps are powers of two times the pulse interval, and a run comes back to few of them.
    static constexpr std::size_t most_factors = 12;

    /// Factors are dropped once they have this many entries together, which is 2.4 GB, or fewer
    /// where memory is short.
    static constexpr double entries_to_keep = 6e8;

    /// Even then there is room for that of M and those of two sizes of step, since a run goes back
    /// and forth between them.
    static constexpr std::size_t least_factors = 3;

    std::list<std::pair<double, Factor>> factors;
  };

} // namespace saiga
