#pragma once

#include <saiga/base/ranks.h>

namespace saiga
{
  /// Sums vectors to which each rank gives only some entries, always the same ones. Only those are
  /// sent.
  struct SumOverRanks
  {
    /// Those of this rank, and those of all in their order.
    std::vector<int> entries, entries_of_all = ranks::gather_on_all(entries);

    /// This rank's entries of a @p whole vector, and so many zeros of @p padding.
    template <typename Number>
    std::vector<Number>
    part_of(const Number *const whole, const std::size_t padding = 0) const
    {
      std::vector<Number> part(entries.size() + padding);
      for (std::size_t i = 0; i < entries.size(); ++i)
        part[i] = whole[entries[i]];
      return part;
    }

    /// Adds all ranks' @p part to the @p whole vector. Collective.
    template <typename Number>
    void
    add(std::vector<Number> part, Number *const whole) const
    {
      part.resize(entries.size());
      const std::vector<Number> all = ranks::gather_on_all(part);
      for (std::size_t i = 0; i < all.size(); ++i)
        whole[entries_of_all[i]] += all[i];
    }
  };
} // namespace saiga
