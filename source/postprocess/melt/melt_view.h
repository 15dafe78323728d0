#pragma once

#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// Tells melt from solid at one time. It looks closely only where the temperature is near the
  /// liquidus.
  class MeltView
  {
  public:
    /// See ViewRequest for @p continuous.
    MeltView(const Scene       &scene,
             const Material    &material,
             double             time,
             const PulseTrains *continuous);

    /// The temperature in K at a point of the part.
    using Temperature = std::function<std::optional<double>(const Vec3 &)>;

    /// For a @p temperature that is cheap to ask for, so edges are found closely. Melt counts as
    /// connected across metal that is within a @p band below the @p liquidus, in K.
    MeltView(Temperature temperature, double liquidus, double band);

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

  private:
    Temperature temperature;
    double      liquidus, band = 0;

    /// The share of the usual tolerances to which edges are found.
    double closeness = 1;
  };
} // namespace saiga
