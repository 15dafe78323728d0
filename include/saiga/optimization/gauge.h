#pragma once

#include <saiga/optimization/pieces.h>
#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// The point below a Segment that should just melt.
  struct Gauge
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

    /// Moves sideways to where the metal is hottest, and returns the Kirchhoff rise there. The pool
    /// is deepest at that point. In thin metal it stays, or one hot spot would stand in for all the
    /// places that are not melted through.
    double
    seek_peak(const Scene &scene, const Material &material);

    /// The depth of the pool around it, as melt_pool.csv has it, or 0 if nothing is molten. In thin
    /// metal it is that at the gauge alone.
    double
    pool_depth(const Scene &scene, const Material &material) const;

    Kind   kind = Kind::none;
    double time;
    Vec3   point;

    /// Its distance from the top, in m.
    double depth = 0;

  private:
    Box
    surroundings(double lowest, double highest) const;

    /// Where it was placed.
    Vec3 origin;

    /// The beam's direction, times the length over which the pool's bottom curves along it. Across
    /// it, that length is the depth.
    Vec3 along;

    /// Where the beam was a little earlier, if the heat from there belongs to the same pool.
    std::optional<Vec3> behind;
  };

  /// Those of all segments of the @p sweeps, sweep after sweep.
  std::vector<Gauge>
  place_gauges(const Case               &setup,
               const Goal               &goal,
               const Part               &part,
               int                       layer,
               const std::vector<Sweep> &sweeps);
} // namespace saiga
