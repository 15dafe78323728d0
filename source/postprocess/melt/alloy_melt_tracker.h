#pragma once

#include <saiga/postprocess/detail.h>
#include <saiga/postprocess/scene.h>

#include "fusion/melt_intervals.h"

namespace saiga
{
  /// Does what a MeltTracker does, for the layers that have a FreezingProblem. It cuts a layer into
  /// boxes, and follows each through the whole layer as soon as a beam comes near it.
  class AlloyMeltTracker
  {
  public:
    /// See MeltTracker.
    AlloyMeltTracker(const Process &process, const double spacing, const Detail &detail)
      : process(process)
      , detail(detail)
      , spacing(spacing)
    {}

    /// The events that end in a @p scene of the layer of a @p problem, in the order of time.
    /// Collective.
    std::vector<MeltEvent>
    follow(const Scene &scene, const FreezingProblem &problem);

    /// The seconds that follow() would take for that scene in the mean, from a sample.
    double
    forecast(const Scene &scene, const FreezingProblem &problem);

    /// At the end of the run.
    std::size_t
    n_molten() const
    {
      return n_lost + pending.size();
    }

    /// The events that end before this time, in s, are left out. That is all that a restart needs,
    /// since the boxes are then followed again.
    double resumed_at = -infinity;

  private:
    struct Tile
    {
      CellRange range;
      Box       box;

      /// In s: when a beam first comes near, and when the last leaves.
      double first_light = infinity, last_light = -infinity;
    };

    /// Cuts the layer into tiles, unless it is the present one.
    void
    enter_layer(int number, const FreezingProblem &problem);

    std::vector<MeltEvent>
    intervals_in(const Tile            &tile,
                 const Scene           &scene,
                 const FreezingProblem &problem,
                 double                 end) const;

    const Process &process;
    const Detail  &detail;
    double         spacing;
    int            layer = -1;

    /// Those that are left to follow, the earliest last.
    std::vector<Tile> tiles;

    /// Those that have not been given out, the earliest last.
    std::vector<MeltEvent> pending;

    /// The points of earlier layers that have not frozen.
    std::size_t n_lost = 0;

    /// For the forecast: the seconds for each second of light in this layer.
    std::optional<double> pace;
  };
} // namespace saiga
