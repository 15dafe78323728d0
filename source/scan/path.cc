#include <saiga/scan/path.h>

namespace saiga
{
  void
  Laser::declare_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      "Laser/Power", 82.5, "W", {0, 1e6}, "The power. A scan file's own powers win.");
    parameters.declare_number(
      "Laser/Speed", 0.5, "m/s", {1e-6, 100}, "The speed while lit. A scan file's own speeds win.");
    parameters.declare_number(
      "Laser/Absorptivity", 0.77, "", {0, 1}, "The share of the power that is absorbed.");
    parameters.declare_number("Laser/Spot radius",
                              20e-6,
                              "m",
                              {1e-7, 0.1},
                              "The radius at which the intensity has fallen to 1/e².");
    parameters.declare_number("Laser/Pulse interval",
                              1e-5,
                              "s",
                              {1e-10, 10},
                              "The time between the point sources that stand for the beam.");
  }

  Laser
  Laser::from(const Parameters &parameters)
  {
    return {parameters.number("Laser/Power"),
            parameters.number("Laser/Speed"),
            parameters.number("Laser/Absorptivity"),
            parameters.number("Laser/Spot radius"),
            parameters.number("Laser/Pulse interval")};
  }

  std::string
  Beam::place(const Move &move) const
  {
    return move.line > 0 ? fmt::format("{}:{}", origin, move.line) : origin;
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
  ScanPath::moves_between(const double start, const double end) const
  {
    std::vector<Move> found;
    for (const Beam &beam : beams)
      for (auto move = std::partition_point(
             beam.moves.begin(), beam.moves.end(), [&](const Move &m) { return m.end <= start; });
           move != beam.moves.end() && move->start < end;
           ++move)
        {
          const double first = std::max(start, move->start), last = std::min(end, move->end);
          found.push_back({first, last, move->at(first), move->at(last), move->power, move->line});
        }
    return found;
  }

  void
  Pen::go(const Vec3 &to, const double duration, const double power, const int line)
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
