#pragma once

#include <algorithm>
#include <vector>

namespace saiga
{
  /// Time steps in a row.
  struct StepGrid
  {
    /// In s: the start of the first step, and the length of the shortest.
    double start, length;
    int    count;

    /// The start of each step and the end of the last, unless all have that length.
    std::vector<double> uneven{};

    /// The time after so many steps, which need not be whole.
    double
    time(const double step) const
    {
      if (uneven.empty())
        return start + step * length;
      const int whole = std::min(int(step), count - 1);
      return step == count ? uneven.back() : uneven[whole] + (step - whole) * length_of(whole);
    }

    double
    length_of(const int step) const
    {
      return uneven.empty() ? length : uneven[step + 1] - uneven[step];
    }

    /// The length of all steps together.
    double
    span() const
    {
      return uneven.empty() ? count * length : uneven.back() - start;
    }

    /// The step that holds a @p time, which is not before the start.
    int
    step_at(const double time) const
    {
      return uneven.empty() ?
               int((time - start) / length) :
               int(std::upper_bound(uneven.begin() + 1, uneven.end(), time) - uneven.begin()) - 1;
    }
  };
} // namespace saiga
