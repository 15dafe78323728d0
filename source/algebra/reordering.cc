#include "reordering.h"

#include <saiga/algebra/band.h>

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <numeric>

namespace saiga
{
  namespace
  {
    /// The entries of a band whose unknowns have these @p numbers.
    double
    band_size(const Matrices &matrices, const std::vector<int> &numbers)
    {
      std::vector<int> widths(numbers.size());
      matrices.for_each_entry([&](const int row, const int column, int) {
        const auto [low, high] = std::minmax(numbers[row], numbers[column]);
        widths[high]           = std::max(widths[high], high - low);
      });
      return std::accumulate(widths.begin(), widths.end(), 0.);
    }
  } // namespace

  std::shared_ptr<const Reordering>
  Reordering::for_legs(const Matrices &matrices, const std::vector<char> &are_in_legs)
  {
    // A band must shrink to this share, to pay for the reordering of each vector.
    constexpr double worthwhile = 0.6;

    const int                           n = matrices.size();
    boost::disjoint_sets_with_storage<> components(n), legs(n);
    matrices.for_each_entry([&](const int row, const int column, int) {
      components.union_set(row, column);
      if (are_in_legs[row] != 0 && are_in_legs[column] != 0)
        legs.union_set(row, column);
    });

    // Any unknown that is in no leg is a group of its own, and stays where it is.
    std::vector<int> places(n, n);
    matrices.for_each_entry([&](const int row, const int column, int) {
      for (const auto &[one, other] : {std::pair(row, column), std::pair(column, row)})
        if (are_in_legs[other] == 0 && (are_in_legs[one] != 0 || one == other))
          {
            int &place = places[legs.find_set(one)];
            place      = std::min(place, other);
          }
    });
    std::vector<std::array<int, 5>> keys(n);
    for (int i = 0; i < n; ++i)
      {
        const int leg = int(legs.find_set(i));
        keys[i]       = {int(components.find_set(i)), places[leg], -are_in_legs[i], leg, i};
      }
    std::sort(keys.begin(), keys.end());

    auto             order = std::make_shared<Reordering>();
    std::vector<int> given(n);
    order->numbers.resize(n);
    for (int i = 0; i < n; ++i)
      order->numbers[keys[i].back()] = given[i] = i;
    return band_size(matrices, order->numbers) < worthwhile * band_size(matrices, given) ? order :
                                                                                           nullptr;
  }

  AlignedVector<float>
  Reordering::forward(const float *const x) const
  {
    AlignedVector<float> reordered(Blocks::padded(int(numbers.size())), 0.F);
    for (std::size_t i = 0; i < numbers.size(); ++i)
      reordered[numbers[i]] = x[i];
    return reordered;
  }

  void
  Reordering::backward(const AlignedVector<float> &reordered, float *const x) const
  {
    for (std::size_t i = 0; i < numbers.size(); ++i)
      x[i] = reordered[numbers[i]];
  }

  void
  ReorderedFactor::solve(float *const x) const
  {
    AlignedVector<float> reordered = order->forward(x);
    factor->solve(reordered.data());
    order->backward(reordered, x);
  }

  void
  ReorderedFactor::solve(float *const x, float *const y) const
  {
    AlignedVector<float> first = order->forward(x), second = order->forward(y);
    factor->solve(first.data(), second.data());
    order->backward(first, x);
    order->backward(second, y);
  }
} // namespace saiga
