#pragma once

#include <saiga/algebra/matrices.h>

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
        return std::abs(entry.first - s) <= 1e-12 * s;
      });
      if (known != factors.end())
        factors.splice(factors.begin(), factors, known);
      else
        {
          while (factors.size() > 11 ||
                 (factors.size() > 2 && double(factors.size() + 1) * n_entries > entries_to_keep))
            factors.pop_back();
          std::vector<double> values(matrices.mass.size());
          for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = matrices.mass[i] + s * matrices.stiffness[i];
          factors.emplace_front(s, make(values));
        }
      return factors.front().second;
    }

  private:
    static constexpr double              entries_to_keep = 6e8;
    std::list<std::pair<double, Factor>> factors;
  };
} // namespace saiga
