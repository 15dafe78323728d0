#pragma once

#include <saiga/base/box_tree.h>
#include <saiga/postprocess/process.h>
#include <saiga/scan/pulse_trains.h>

namespace saiga
{
  /// When points may be at their hottest during one layer: as a beam passes or goes out nearby, and
  /// when that heat arrives. The times lie on nested grids, so neighbours share many.
  class PeakSchedule
  {
  public:
    /// The highest temperature at these times misses a peak by at most about the share @p miss.
    /// @p process and @p trains must outlive us.
    PeakSchedule(const Process &process, const PulseTrains &trains, int layer, double miss);

    /// A table that has rows at the multiples of an interval.
    struct Rows
    {
      double interval;

      /// The interval of a short run. Every pass counts for which that is too long, so in such a
      /// run no time depends on when it ends.
      double usual_interval;
    };

    /// In order. They are the fewest that hold the highest temperature, or what some @p rows lack
    /// to show each peak and the fall after it.
    std::vector<double>
    times(const Vec3 &point, const Rows *rows = nullptr) const;

  private:
    struct Pass
    {
      const Move *move;
      std::size_t beam;

      /// Whether the heat drops at the end of the move.
      bool stops;
      /// How much the move heats what it passes, in arbitrary units.
      double strength;
    };

    struct Collector;

    const Process     &process;
    const PulseTrains &trains;
    std::vector<Pass>  passes;
    BoxTree            tree;

    /// The number of times in which a temperature changes by about its own size.
    double density;

    /// Of the layer, and when its light ends.
    double start, end, dark;
    bool   is_last;

    /// The least spot radius, the furthest that a pulse's body reaches, and its light beyond that.
    double radius, widest = 0, most_lit = 0;

    double most_strength = 0;
  };
} // namespace saiga
