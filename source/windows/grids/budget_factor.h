#pragma once

#include <saiga/space/discretization.h>

#include <algorithm>

namespace saiga
{
  /// The factor on the budgets of level 0. They are stated for an accuracy of 1 %, and a user who
  /// asks for a finer one may wait longer in proportion.
  inline double
  budget_factor_for(const Discretization &discretization)
  {
    // The factor has a cap, since a very fine accuracy is met mainly by finer windows.
    constexpr double most_budget_factor = 30;
    return std::min(1 / discretization.coarseness(), most_budget_factor);
  }
} // namespace saiga
