#pragma once

#include <cstddef>
#include <functional>

namespace saiga
{
  /// Calls `work(i)` once for each i below @p n, on some rank and thread. Each rank starts with an
  /// even run of the items, and a thread takes at least @p grain at a time. Items may differ widely
  /// in cost: whenever a rank runs out, those that are left are dealt again.
  ///
  /// Collective. @p work must not communicate.
  void
  share_work(std::size_t n, std::size_t grain, const std::function<void(std::size_t)> &work);
} // namespace saiga
