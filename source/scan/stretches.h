#pragma once

#include <saiga/scan/moves.h>

namespace saiga
{
  /// In pulse intervals. A stretch that passes a multiple of the interval by less does so by
  /// rounding, and gets no further pulse.
  constexpr double interval_rounding = 1e-6;

  /// The move past the last of the unbroken lit stretch that @p move is in.
  inline std::size_t
  end_of_stretch(const std::vector<Move> &moves, std::size_t move)
  {
    while (move + 1 < moves.size() && are_joined(moves[move], moves[move + 1]))
      ++move;
    return move + 1;
  }

  /// The number of pulses that fire before a @p duration has passed since the first. A remainder
  /// that is mere rounding gets none.
  inline double
  pulses_before(const double duration, const double interval)
  {
    return std::max(0., std::ceil(duration / interval - interval_rounding));
  }

  /// The number of pulses in a stretch.
  inline double
  pulses_in(const double duration, const double interval)
  {
    return std::max(1., pulses_before(duration, interval));
  }

} // namespace saiga
