#pragma once

#include <saiga/fusion/melt_event.h>
#include <saiga/postprocess/detail.h>
#include <saiga/postprocess/scene.h>
#include <saiga/scan/pulse_trains.h>

#include <map>

namespace saiga
{
  /// Follows the melt of the continuous beams over a Cartesian grid. In each short span it spreads
  /// from the molten points and the beams, for as long as it finds points that are molten at some
  /// time of the span.
  class MeltTracker
  {
  public:
    /// The grid has the multiples of @p spacing in x and y, and the top of the whole part in z.
    /// Only its points in the @p detail are followed. That and the @p process must outlive us.
    MeltTracker(const Process &process, const double spacing, const Detail &detail)
      : process(process)
      , detail(detail)
      , spacing(spacing)
    {}

    /// Calls @p report with the events that end in this scene, some at a time and in the order of
    /// time. Collective.
    void
    follow(const Scene &scene, const std::function<void(const std::vector<MeltEvent> &)> &report);

    /// The points that are molten between two spans, with the time when they melted. That is all
    /// that a restart needs.
    std::map<Triple, double> molten;

  private:
    Vec3
    position(const Triple &index) const
    {
      return {spacing * index[0], spacing * index[1], top + spacing * index[2]};
    }

    std::vector<Triple>
    seeds(const Scene &scene, double start, double end) const;

    std::unique_ptr<View>
    view_of(const Scene &scene, const double start, const double end) const
    {
      return scene.view(
        {start, end, liquidus - process.material.platform_temperature, {}, &trains, liquidus});
    }

    /// By the start and the end of their spans.
    using Views = std::map<std::pair<double, double>, std::unique_ptr<View>>;

    /// The views of the next spans from @p start on, with most of their windows solved.
    Views
    look_ahead(const Scene &scene, double start);

    std::vector<MeltEvent>
    follow_span(const Scene &scene, const View &view, double start, double end);

    const Process &process;
    const Detail  &detail;
    PulseTrains    trains{process.path, process.laser};
    double spacing, top = process.part->top(), liquidus = process.material.liquidus_temperature;
    /// How many spans look_ahead() takes. No result depends on it.
    double spans_ahead = 4;
  };
} // namespace saiga
