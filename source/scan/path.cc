#include <saiga/scan/files/timed_rows.h>
#include <saiga/scan/moves.h>

#include "geometry/polylines.h"

namespace saiga
{
  std::string
  Beam::place(const Move &move) const
  {
    return place_of_line(origin, move.line);
  }

  double
  ScanPath::lit_length() const
  {
    double length = 0;
    for (const Beam &beam : beams)
      for (const Move &move : beam.moves)
        length += norm(move.to - move.from);
    return length;
  }

  std::vector<Move>
  Beam::moves_between(const double start, const double end) const
  {
    std::vector<Move> found;
    for (const Move &move : moves_during(*this, start, end))
      {
        const double first = std::max(start, move.start), last = std::min(end, move.end);
        found.push_back({first, last, move.at(first), move.at(last), move.power, move.line});
      }
    return found;
  }

  std::optional<Move>
  Move::within(const Box &box) const
  {
    const auto [first, last] = shares_within(from, to, box);
    const double enters = start + first * (end - start), leaves = end - (1 - last) * (end - start);
    if (enters >= leaves)
      return std::nullopt;
    return Move{enters, leaves, at(enters), at(leaves), power, line};
  }

  std::vector<Move>
  ScanPath::moves_between(const double start, const double end) const
  {
    std::vector<Move> found;
    for (const Beam &beam : beams)
      for (const Move &move : beam.moves_between(start, end))
        found.push_back(move);
    return found;
  }

  void
  PathBuilder::go(const Vec3 &to, const double duration, const double power, const int line)
  {
    if (power > 0 && now + duration > now)
      {
        beam.moves.push_back({now, now + duration, where, to, power, line});
        if (beam.moves.size() > most_moves)
          refuse(
            beam.place(beam.moves.back()),
            "the path has more than {} lit moves, which is the limit. Scan fewer layers, or check the units.",
            most_moves);
      }
    now += duration;
    where = to;
  }
} // namespace saiga
