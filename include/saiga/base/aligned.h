#pragma once

#include <boost/align/aligned_allocator.hpp>

#include <vector>

namespace saiga
{
  /// Starts on a cache line, so that the kernels' loads and stores do not straddle two.
  template <typename Number>
  using AlignedVector = std::vector<Number, boost::alignment::aligned_allocator<Number, 64>>;
} // namespace saiga
