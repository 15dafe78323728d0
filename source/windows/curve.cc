#include <saiga/windows/curve.h>

#include <algorithm>
#include <cmath>

namespace saiga
{
  Curve::Curve(const std::function<double(double)> &function, const double from, const double to)
  {
    // Pieces are a kelvin long, unless that would be more than fit into the fastest cache.
    constexpr double most_pieces = 3000;

    // A piece starts at 0, where the function may have a kink. One straight piece lies at each end.
    const double length = std::max(1., (to - from) / most_pieces),
                 first = std::floor(from / length) - 1, past = std::ceil(to / length) + 1;
    start   = float(first * length);
    density = float(1 / length);
    for (int piece = int(first); piece < int(past); ++piece)
      {
        const double left = piece * length, value = function(left),
                     slope = (function(left + length) - value) / length;
        values.push_back(float(value - slope * left));
        slopes.push_back(float(slope));
      }
  }
} // namespace saiga
