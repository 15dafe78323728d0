#pragma once

#include <saiga/scan/path.h>

namespace saiga
{
  /// Heat that is released at one instant, as a Gaussian of σ = spot_radius / 2.
  struct Pulse
  {
    double time;
    Vec3   position;
    /// Absorbed, in J.
    double energy;
    double spot_radius;
    int    beam = 0;
    /// How long the unbroken lit stretch lasts that it belongs to, and how fast the beam moves.
    double stretch_duration = 0, speed = 0;
  };

  /// Cuts each unbroken lit stretch, from its start, into pulse intervals. A pulse fires at the
  /// start of its interval, and carries the energy of that interval. Pulses are made on demand,
  /// in the order of time.
  class PulseStream
  {
  public:
    /// The pulses of the moves that begin at or after @p start. @p path must outlive us.
    PulseStream(const ScanPath &path, const Laser &laser, double start = 0);

    /// The time of the next pulse, or infinity.
    double
    next_time() const;

    /// Throws std::out_of_range after the last.
    Pulse
    take();

    /// The number of pulses up to @p end, without making them. A mistyped interval would overflow
    /// an integer.
    static double
    count(const ScanPath &path, double interval, double end);

  private:
    struct Cursor
    {
      /// The first move of the stretch, the one past its last, and the one that is lit now.
      std::size_t first = 0, past = 0, current = 0;
      double      number = 0, count = 0;
      double      time = infinity;
    };

    void
    start_stretch(std::size_t beam, std::size_t first);

    const ScanPath     *path;
    Laser               laser;
    std::vector<Cursor> cursors;
  };
} // namespace saiga
