#pragma once

#include <saiga/optimization/goal.h>

/// The path as the optimizer sees it. A piece has one power. It consists of segments, which are
/// short beside the pool, and each of which has the depth behind it looked at once.
namespace saiga
{
  struct Segment
  {
    /// In s, from the time at which its layer appears.
    double start, end;

    /// Where the beam is halfway through, and its way from the start to the end.
    Vec3 middle, chord;

    /// The time that its heat needs to reach the target depth, in s.
    double lag;

    /// The number of the beam's move at its middle.
    std::size_t move;

    /// When the pool should be at the target depth below it, counted like the start.
    double
    look_time() const
    {
      return (start + end) / 2 + lag;
    }
  };

  struct Piece
  {
    /// Its moves and its segments run from the first to just before the past one.
    std::size_t first_move, past_move, first_segment, past_segment;

    /// The power in the range at which a lone steady track would be nearest to the target, in W.
    double lone_power;

    /// The exponent with which that track's heat at the target depth follows the power. It is 1,
    /// unless the source changes with the power.
    double steepness;

    /// Whether the beam stays lit from the piece before.
    bool is_joined;
  };

  /// What one beam does in one layer.
  struct Sweep
  {
    int                  beam;
    std::vector<Piece>   pieces{};
    std::vector<Segment> segments{};
  };

  /// Cuts the moves of the case's path where pieces end, which leaves its pulses as they are.
  /// Returns the sweeps of each layer. Moves that begin after the end time belong to none. Throws
  /// an InputError if there would be too many segments.
  std::vector<std::vector<Sweep>>
  cut_path(Case &setup, const Goal &goal);

  /// A case whose path has been cut, what it is to meet, and the sweeps of cut_path().
  struct PathProblem
  {
    Case                                  &setup;
    const Goal                            &goal;
    const std::vector<std::vector<Sweep>> &sweeps;
  };
} // namespace saiga
