#pragma once

#include <cstddef>
#include <functional>

namespace saiga
{
  /// Calls `work(begin, end)` on ranges that cover [0, n), on all threads. A range of @p grain
  /// items or fewer is not split.
  void
  parallel_ranges(std::size_t                                          n,
                  std::size_t                                          grain,
                  const std::function<void(std::size_t, std::size_t)> &work);

  /// Calls `work(i)` for each i in [0, n), on all threads.
  template <typename Work>
  void
  parallel_for(const std::size_t n, const std::size_t grain, const Work &work)
  {
    parallel_ranges(n, grain, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        work(i);
    });
  }

  /// Calls @p here on this thread, where it may be collective, and meanwhile @p aside on any. Each
  /// fills the other's serial stretches.
  void
  side_by_side(const std::function<void()> &here, const std::function<void()> &aside);

  /// Limits this rank's threads. With 0, the ranks of a machine share its cores, and the call is
  /// collective.
  void
  set_thread_count(int n);

  int
  thread_count();
} // namespace saiga
