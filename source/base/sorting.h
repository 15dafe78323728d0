#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

/// Ordering by a key: a function of an item, or a pointer to one of its members.
namespace saiga
{
  /// The comparison of two items by their @p key.
  template <typename Key>
  auto
  less_by(const Key key)
  {
    return [=](const auto &a, const auto &b) {
      return std::invoke(key, a) < std::invoke(key, b);
    };
  }

  /// Items with equal keys keep their order.
  template <typename Items, typename Key>
  void
  sort_by(Items &items, const Key key)
  {
    std::stable_sort(items.begin(), items.end(), less_by(key));
  }

  /// The numbers from 0 up to @p n, which is left out.
  inline std::vector<int>
  all_up_to(const std::size_t n)
  {
    std::vector<int> numbers(n);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
  }

  /// The numbers below @p n, as sort_by() orders them.
  template <typename Key>
  std::vector<int>
  order_by(const std::size_t n, const Key key)
  {
    std::vector<int> order = all_up_to(n);
    sort_by(order, key);
    return order;
  }
} // namespace saiga
