#include <saiga/windows/nonlinear/curve.h>

#include <algorithm>
#include <cmath>

namespace saiga
{
  namespace
  {
    using Function = std::function<double(double)>;

    /// The parabola through the function at the two ends of a span, and at its middle.
    Curve::Piece
    piece_of(const Function &function, const double from, const double to)
    {
      const double first = function(from), half = function((from + to) / 2) - first,
                   whole = function(to) - first, width = to - from;
      return {float(from),
              float(first),
              float((4 * half - whole) / width),
              float((2 * whole - 4 * half) / (width * width))};
    }

    bool
    fits(const Function &function, const double from, const double to)
    {
      // A piece may err by this share of the rise, which counts as at least so many kelvin.
      constexpr double tolerance = 3e-4, least_rise = 10;
      constexpr int    n_samples = 32;

      const auto [start, value, slope, bend] = piece_of(function, from, to);
      for (int i = 0; i < n_samples; ++i)
        if (const double x = (to - from) * (i + 0.5) / n_samples;
            std::abs(value + x * (slope + x * bend) - function(from + x)) >
            tolerance * std::max(std::abs(from + x), least_rise))
          return false;
      return true;
    }

    /// The furthest end up to @p to for which one piece fits.
    double
    end_of_piece(const Function &function, const double from, const double to)
    {
      // In K.
      constexpr double shortest = 0.01;

      if (fits(function, from, to))
        return to;
      double good = from + shortest, bad = to;
      while (bad - good > shortest)
        (fits(function, from, (good + bad) / 2) ? good : bad) = (good + bad) / 2;
      return std::min(good, to);
    }
  } // namespace

  Curve::Curve(const Function &function, const double from, const double to)
  {
    const auto add_line = [&](const double start) {
      pieces.push_back(
        {float(start), float(function(start)), float(function(start + 1) - function(start)), 0});
    };

    // A piece starts at 0, so that a part at the platform's temperature stays there exactly.
    add_line(from - 1);
    for (double start = from; start < to;)
      {
        const double end = end_of_piece(function, start, start < 0 ? 0 : to);
        pieces.push_back(piece_of(function, start, end));
        start = end;
      }
    add_line(to);
  }
} // namespace saiga
