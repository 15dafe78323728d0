#pragma once

#include <functional>
#include <vector>

namespace saiga
{
  /// A function as straight pieces of equal length, for vector loops. The first piece and the last
  /// go on without end.
  struct Curve
  {
    /// The @p function is straight below @p from and above @p to.
    Curve(const std::function<double(double)> &function, double from, double to);

    /// Where the first piece starts, and the number of pieces in a unit.
    float start, density;

    /// For each piece, its line's value at 0, and its slope.
    std::vector<float> values, slopes;
  };
} // namespace saiga
