#pragma once

#include <saiga/base/ranks.h>

#include <cstring>

namespace saiga
{
  /// Calls `work(i)` once for each i below @p n, on some rank and thread. Each rank starts with an
  /// even run of the items, and a thread takes at least @p grain at a time. Items may differ widely
  /// in cost: whenever a rank runs out, those that are left are dealt again.
  ///
  /// Collective. @p work must not communicate.
  void
  share_work(std::size_t n, std::size_t grain, const std::function<void(std::size_t)> &work);

  /// Gives every rank all of the @p lists, each of which is empty on all ranks but one. Their
  /// items are sent as their bytes. Collective.
  template <typename Item>
  void
  tell_all_ranks(std::vector<std::vector<Item>> &lists)
  {
    static_assert(std::is_trivially_copyable_v<Item> && sizeof(Item) % sizeof(double) == 0);
    constexpr std::size_t item_size = sizeof(Item), per_item = item_size / sizeof(double);

    if (ranks::count() == 1 || lists.empty())
      return;

    // Each list follows its number and its size.
    std::vector<double> packed;
    for (std::size_t i = 0; i < lists.size(); ++i)
      if (const std::size_t size = lists[i].size(), at = packed.size() + 2; size > 0)
        {
          packed.insert(packed.end(), {double(i), double(size)});
          packed.resize(at + per_item * size);
          std::memcpy(&packed[at], lists[i].data(), size * sizeof(Item));
        }
    packed = ranks::gather_on_all(packed);
    for (std::size_t at = 0; at < packed.size();)
      {
        std::vector<Item> &list = lists[std::size_t(packed[at])];
        list.resize(std::size_t(packed[at + 1]));
        std::memcpy(static_cast<void *>(list.data()), &packed[at + 2], list.size() * sizeof(Item));
        at += 2 + per_item * list.size();
      }
  }

  /// Calls `work(i)` for each i below @p n, shared among ranks and threads, and gives every rank
  /// the vector that each call returned. A thread takes at least @p grain calls at a time.
  /// Collective.
  template <typename Work>
  auto
  share_out(const std::size_t n, const std::size_t grain, const Work &work)
  {
    std::vector<decltype(work(n))> results(n);
    share_work(n, grain, [&](const std::size_t i) { results[i] = work(i); });
    tell_all_ranks(results);
    return results;
  }
} // namespace saiga
