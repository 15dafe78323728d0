#pragma once

#include <array>
#include <vector>

namespace saiga
{
  /// The inner product of two vectors on a window's free nodes. They are padded to a multiple of
  /// eight, and so many partial sums let the loop be vectorized.
  inline double
  dot(const std::vector<float> &a, const std::vector<float> &b)
  {
    std::array<float, 8> sums{};
    for (std::size_t i = 0; i < a.size(); i += sums.size())
      for (std::size_t lane = 0; lane < sums.size(); ++lane)
        sums[lane] += a[i + lane] * b[i + lane];

    double sum = 0;
    for (const float part : sums)
      sum += part;
    return sum;
  }

  /// Adds a @p factor times one vector to another.
  inline void
  add(const float factor, const std::vector<float> &from, std::vector<float> &to)
  {
    for (std::size_t i = 0; i < to.size(); ++i)
      to[i] += factor * from[i];
  }
} // namespace saiga
