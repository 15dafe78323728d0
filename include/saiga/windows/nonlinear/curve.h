#pragma once

#include <functional>
#include <vector>

namespace saiga
{
  /// A function of a rise in K as a few parabolas, for vector loops. Choosing among those is
  /// several times as fast as looking each value up in a table.
  struct Curve
  {
    /// The @p function is continuous, and straight below @p from and above @p to.
    Curve(const std::function<double(double)> &function, double from, double to);

    /// It is value + slope · x + bend · x² at a distance x from its start.
    struct Piece
    {
      float start, value, slope, bend;
    };

    /// Each holds up to the next one's start. The first holds before its own start too.
    std::vector<Piece> pieces;
  };
} // namespace saiga
