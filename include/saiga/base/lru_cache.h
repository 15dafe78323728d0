#pragma once

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

namespace saiga
{
  /// A @p number as a part of a key.
  inline std::int64_t
  key_of(const double number)
  {
    std::int64_t bits = 0;
    std::memcpy(&bits, &number, sizeof(bits));
    return bits;
  }

  /// Remembers the values of a pure function, for all threads. Each value is made once, and a
  /// thread that wants it meanwhile waits. When the values outgrow a budget, those that were used
  /// longest ago are forgotten. So the budget changes the cost, but never a result.
  template <typename Value>
  class LRUCache
  {
  public:
    /// The arguments of the function, as three integers.
    using Key = std::array<std::int64_t, 3>;

    /// An empty cache whose values may take up to @p budget_in_bytes together.
    explicit LRUCache(const double budget_in_bytes)
      : budget(budget_in_bytes)
    {}

    /// The budget for @p count values, if get() is not told their size.
    static double
    room_for(const double count)
    {
      return count * (sizeof(Value) + bytes_of_entry);
    }

    /// The value for @p key, from `make()` unless it is known. `bytes_of(value)` gives its size.
    template <typename Make, typename Size>
    std::shared_ptr<const Value>
    get(const Key &key, const Make &make, const Size &bytes_of) const
    {
      const std::shared_ptr<Entry> entry = find(key);
      const std::lock_guard        making(entry->mutex);
      if (!entry->value)
        {
          entry->value = std::shared_ptr<const Value>(new Value(make())); // NOLINT: it may not move
          charge(*entry, double(bytes_of(*entry->value)) + bytes_of_entry);
        }
      return entry->value;
    }

    /// The value for @p key, from `make()` unless it is known, for values that own no memory beyond
    /// their `sizeof`.
    template <typename Make>
    std::shared_ptr<const Value>
    get(const Key &key, const Make &make) const
    {
      return get(key, make, [](const Value &) { return sizeof(Value); });
    }

    /// Forgets all values. No other thread may be using the cache.
    void
    clear()
    {
      entries.clear();
      bytes = 0;
    }

  private:
    static constexpr double bytes_of_entry = 200;

    struct Entry
    {
      std::mutex                   mutex;
      std::shared_ptr<const Value> value;
      double                       bytes    = 0;
      std::uint64_t                last_use = 0;
    };

    std::shared_ptr<Entry>
    find(const Key &key) const
    {
      const std::lock_guard   lock(mutex);
      std::shared_ptr<Entry> &entry = entries[key];
      if (!entry)
        entry = std::make_shared<Entry>();
      entry->last_use = ++clock;
      return entry;
    }

    void
    charge(Entry &entry, const double size) const
    {
      const std::lock_guard lock(mutex);
      entry.bytes = size;
      if ((bytes += size) <= budget)
        return;

      // A quarter goes at once, so that the sorting is rare.
      std::vector<std::pair<std::uint64_t, Key>> by_age;
      for (const auto &[key, other] : entries)
        if (other->bytes > 0 && other.get() != &entry)
          by_age.emplace_back(other->last_use, key);
      std::sort(by_age.begin(), by_age.end());
      for (auto old = by_age.begin(); old != by_age.end() && bytes > 0.75 * budget; ++old)
        {
          bytes -= entries.at(old->second)->bytes;
          entries.erase(old->second);
        }
    }

    double                                                                    budget;
    mutable std::mutex                                                        mutex;
    mutable std::unordered_map<Key, std::shared_ptr<Entry>, boost::hash<Key>> entries;
    mutable double                                                            bytes = 0;
    mutable std::uint64_t                                                     clock = 0;
  };
} // namespace saiga
