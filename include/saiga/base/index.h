#pragma once

#include <array>

namespace saiga
{
  using Triple = std::array<int, 3>;

  /// Calls `visit(index)` for each index from @p from up to, not including, @p to. The first
  /// direction runs fastest.
  template <typename Visit>
  void
  for_each_index(const Triple &from, const Triple &to, const Visit &visit)
  {
    for (int k = from[2]; k < to[2]; ++k)
      for (int j = from[1]; j < to[1]; ++j)
        for (int i = from[0]; i < to[0]; ++i)
          visit(Triple{i, j, k});
  }

  /// The numbers from `begin` up to, not including, `end`.
  struct NumberRange
  {
    int begin = 0, end = 0;

    int
    size() const
    {
      return end - begin;
    }

    bool
    contains(const int number) const
    {
      return number >= begin && number < end;
    }
  };
} // namespace saiga
