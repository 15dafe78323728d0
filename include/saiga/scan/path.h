#pragma once

#include <saiga/scan/laser.h>

namespace saiga
{
  /// A straight, lit piece of a path at a constant speed and power.
  struct Move
  {
    /// Times, in s.
    double start, end;
    Vec3   from, to;
    /// In W, before absorption.
    double power;
    /// The line in the beam's file, or 0.
    int line = 0;

    Vec3
    at(const double time) const
    {
      return between(from, to, (time - start) / (end - start));
    }
  };

  /// What one laser does. It is dark between its moves, which are in the order of time.
  struct Beam
  {
    std::vector<Move> moves;
    /// The file or parameter that it comes from, for messages.
    std::string origin;
    /// In metres. With 0, `Laser/Spot radius` fills it in.
    double spot_radius = 0;

    std::string
    place(const Move &move) const;

    /// The moves from @p start to @p end, cut to that time.
    std::vector<Move>
    moves_between(double start, double end) const;
  };

  /// From `start` on, the part exists up to the height `top`.
  struct Layer
  {
    double start, top;
  };

  /// The most lit moves that a path may have.
  constexpr std::size_t most_moves = 50'000'000;

  /// The most layers that a path may have.
  constexpr std::size_t most_layers = 100'000;

  /// What all lasers do, and how the part grows under them.
  struct ScanPath
  {
    std::vector<Beam> beams;
    /// The first starts at 0. With none, the whole part is there from the start.
    std::vector<Layer> layers;
    /// The end of the scan, with its dark time. It is raised to the end of the last move.
    double duration = 0;

    double
    lit_length() const;

    /// The moves of all beams from @p start to @p end, cut to that time.
    std::vector<Move>
    moves_between(double start, double end) const;
  };

  /// Writes down one beam's path as a sequence of actions. The beam must stay where it is in
  /// memory, so add all beams to a path first.
  class PathBuilder
  {
  public:
    PathBuilder(Beam &beam, const Vec3 &start)
      : beam(beam)
      , where(start)
    {}

    /// Takes @p duration to go to @p to, lit if @p power is not 0.
    void
    go(const Vec3 &to, double duration, double power, int line = 0);

    void
    go_at_speed(const Vec3 &to, const double speed, const double power, const int line = 0)
    {
      go(to, norm(to - where) / speed, power, line);
    }

    void
    wait(const double duration)
    {
      now += duration;
    }

    double
    time() const
    {
      return now;
    }

    const Vec3 &
    position() const
    {
      return where;
    }

  private:
    Beam  &beam;
    Vec3   where;
    double now = 0;
  };

  /// The name that PathBuilder had in release 1.0.
  using Pen = PathBuilder;
} // namespace saiga
