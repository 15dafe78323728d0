/// @file
/// Indices in three directions, and ranges of numbers.

#pragma once

#include <array>

namespace saiga
{
  /// Three integers, one for each direction: a tensor-product index, or three counts.
  using Triple = std::array<int, 3>;

  /// Calls `visit(index)` for each Triple with `from[d] <= index[d] < to[d]` in all three
  /// directions d. The first direction runs fastest.
  template <typename Visit>
  void
  for_each_index(const Triple &from, const Triple &to, const Visit &visit)
  {
    for (int k = from[2]; k < to[2]; ++k)
      for (int j = from[1]; j < to[1]; ++j)
        for (int i = from[0]; i < to[0]; ++i)
          visit(Triple{i, j, k});
  }

  /// A range of consecutive numbers, such as the cells that one MPI rank owns.
  struct NumberRange
  {
    int begin = 0, ///< The first number.
      end     = 0; ///< One more than the last number.

    /// How many numbers the range holds.
    int
    size() const
    {
      return end - begin;
    }

    /// Whether @p number is in the range, which includes `begin` but not `end`.
    bool
    contains(const int number) const
    {
      return number >= begin && number < end;
    }
  };
} // namespace saiga
