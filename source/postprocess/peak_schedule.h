#pragma once

#include <saiga/base/box_tree.h>
#include <saiga/postprocess/process.h>
#include <saiga/scan/pulse_trains.h>

namespace saiga
{
  /// When points may be at their hottest during one layer: shortly after the beam's nearest passes.
  class PeakSchedule
  {
  public:
    /// @p process and @p trains must outlive us.
    PeakSchedule(const Process &process, const PulseTrains &trains, int layer);

    /// In order. There are about @p density times for each of the delays by which heat arrives, and
    /// none where they would lie @p sparse or further apart.
    std::vector<double>
    times(const Vec3 &point, double density, double sparse = infinity) const;

  private:
    void
    add_pass(const Move          &move,
             const Vec3          &point,
             double               density,
             double               sparse,
             std::vector<double> &times) const;

    const Process     &process;
    const PulseTrains &trains;
    std::vector<Move>  moves;
    BoxTree            tree;
    /// Of the layer, and when its light ends.
    double start, end, dark;
  };
} // namespace saiga
