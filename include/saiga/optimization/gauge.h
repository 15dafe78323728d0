#pragma once

#include <saiga/fusion/depth_gauges.h>
#include <saiga/optimization/pieces.h>

namespace saiga
{
  /// The point below a Segment that should just melt.
  struct Gauge : DepthGauge
  {
    /// For the segment with a @p number, in a @p layer whose @p part is built up to its top.
    Gauge(const Case  &setup,
          const Goal  &goal,
          const Part  &part,
          int          layer,
          const Sweep &sweep,
          std::size_t  number);

    enum class Kind
    {
      /// It lies at the target depth.
      full,
      /// The metal ends above that depth, so it lies on the underside.
      thin,
      /// The platform is so near that its fixed temperature, not the power, decides the depth.
      on_platform,
      /// The beam is beside the part, or the next layer comes before the heat has arrived.
      none
    };

    /// Whether the power is fitted to it.
    bool
    counts() const
    {
      return kind == Kind::full || kind == Kind::thin;
    }

    Kind kind = Kind::none;

    /// Where it was placed, or where it has last found the most heat.
    Vec3 point;

    /// The Kirchhoff rise in K, as simulated with the present powers. Before that has been done,
    /// the Response's own counts.
    std::optional<double> rise;

    /// About how much of it is left from before the layer.
    double background = 0;
  };

  /// Those of all segments of a @p layer, sweep after sweep.
  std::vector<Gauge>
  place_gauges(const PathProblem &problem, const Part &part, int layer);
} // namespace saiga
