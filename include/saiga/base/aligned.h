/// @file
/// A vector whose memory suits SIMD instructions.

#pragma once

#include <boost/align/aligned_allocator.hpp>

#include <vector>

namespace saiga
{
  /// A std::vector whose first element starts on a cache line of 64 bytes, so that SIMD loads and
  /// stores do not straddle two lines.
  template <typename Number>
  using AlignedVector = std::vector<Number, boost::alignment::aligned_allocator<Number, 64>>;
} // namespace saiga
