#include <saiga/algebra/matrices.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>

#include <algorithm>
#include <numeric>

namespace saiga
{
  Matrices
  Matrices::renumbered(const std::vector<int> &numbers, const int n) const
  {
    // Sorting one row is too little work to hand to a thread.
    constexpr std::size_t grain = 256;

    // The entries by their new rows: the new column of each, and where its values are.
    std::vector<int> firsts(n + 2);
    for_each_entry([&](const int row, const int column, int) {
      ++firsts[std::max(numbers[row], numbers[column]) + 2];
    });
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    std::vector<std::pair<int, int>> entries(columns.size());
    for_each_entry([&](const int row, const int column, const int at) {
      const auto [low, high]      = std::minmax(numbers[row], numbers[column]);
      entries[firsts[high + 1]++] = {low, at};
    });
    parallel_for(n, grain, [&](const std::size_t row) {
      std::sort(entries.begin() + firsts[row], entries.begin() + firsts[row + 1]);
    });

    Matrices sum{{0}, columns, mass, stiffness};
    int      last = -1;
    for (int row = 0; row < n; ++row)
      {
        for (int e = firsts[row]; e < firsts[row + 1]; ++e)
          {
            const auto [column, at] = entries[e];
            if (e == firsts[row] || column != sum.columns[last])
              {
                sum.columns[++last] = column;
                sum.mass[last] = sum.stiffness[last] = 0;
              }
            sum.mass[last] += mass[at];
            sum.stiffness[last] += stiffness[at];
          }
        sum.starts.push_back(last + 1);
      }
    sum.columns.resize(last + 1);
    sum.mass.resize(last + 1);
    sum.stiffness.resize(last + 1);
    return sum;
  }

  std::vector<int>
  Matrices::owners() const
  {
    std::vector<double> last(size());
    for (int row = 0, rank = ranks::mine(); row < size(); ++row)
      last[row] = touches(row) ? rank : 0;
    ranks::max(last);
    return {last.begin(), last.end()};
  }

  std::vector<double>
  Matrices::times(const std::vector<double> &values, const std::vector<double> &x) const
  {
    std::vector<double> sums(size());
    for_each_entry([&](const int row, const int column, const int at) {
      sums[row] += values[at] * x[column];
      sums[column] += column != row ? values[at] * x[row] : 0;
    });
    return sums;
  }
} // namespace saiga
