#pragma once

#include <saiga/base/vec3.h>

#include <functional>
#include <optional>
#include <vector>

namespace saiga
{
  /// Tells melt from solid at one time, and finds the edge between them.
  struct MeltView
  {
    /// In K, at a point of the part.
    std::function<std::optional<double>(const Vec3 &)> temperature;
    /// In K. Melt counts as connected across metal that is within the band below the liquidus.
    double liquidus, band = 0;
    /// The share of the usual tolerances to which edges are found.
    double closeness = 1;

    /// In m. A point so far outside a wall belongs to the part, in spite of rounding.
    static constexpr double tolerance = 1e-8;

    /// A point, with log(T / liquidus), which is nearly linear across a pool's edge. Outside the
    /// part it is -∞.
    struct SampledPoint
    {
      Vec3   position;
      double excess;

      bool
      is_molten() const
      {
        return excess >= 0;
      }
    };

    SampledPoint
    at(const Vec3 &point) const;

    /// Where the melt or the part ends, between a molten point and another.
    Vec3
    edge_between(SampledPoint hot, SampledPoint cold) const;

    /// Goes from the @p edge of a pool to where it reaches furthest in a @p direction. It tries
    /// steps to either side along the directions @p across, which start at @p step and shrink.
    Vec3
    furthest(Vec3 edge, const Vec3 &direction, const std::vector<Vec3> &across, double step) const;

    /// Climbs on the top from the @p best point so far until it meets melt or a summit.
    SampledPoint
    climb(SampledPoint best, double step) const;

    /// The edge beyond a @p hot point in the direction of a @p step.
    Vec3
    edge_beyond(SampledPoint hot, Vec3 step) const;

    /// Whether a @p point joins the melt on either side of it.
    bool
    connects(const Vec3 &point) const
    {
      return at(point).excess >= -band / liquidus;
    }
  };
} // namespace saiga
