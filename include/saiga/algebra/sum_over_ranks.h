#pragma once

#include <saiga/base/ranks.h>

namespace saiga
{
  /// Sums vectors to which each rank gives only some entries, always the same ones. Only those
  /// are sent. All calls are collective.
  class SumOverRanks
  {
  public:
    /// This rank gives the @p entries.
    explicit SumOverRanks(const std::vector<int> &entries)
      : entries_of_all(ranks::gather_on_all(entries))
    {}

    /// Adds all ranks' @p terms, one for each of their entries, to the @p whole vector.
    template <typename Number>
    void
    add(const std::vector<Number> &terms, Number *const whole) const
    {
      const std::vector<Number> all = ranks::gather_on_all(terms);
      for (std::size_t i = 0; i < all.size(); ++i)
        whole[entries_of_all[i]] += all[i];
    }

  private:
    std::vector<int> entries_of_all;
  };
} // namespace saiga
