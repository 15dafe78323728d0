#pragma once

#include <saiga/analytic/continuous_beam.h>
#include <saiga/analytic/point_source_function.h>
#include <saiga/analytic/time_step.h>
#include <saiga/geometry/wall_distance.h>
#include <saiga/windows/time_stepping/step_grid.h>

namespace saiga
{
  struct FluxField;

  /// A region, and a span of time in s.
  struct SpaceTimeBox
  {
    Box    region;
    double start, end;
  };

  /// T̃: the pulses of one layer that T̂ does not hold yet, merged in a tree and with their images in
  /// the platform.
  class RecentSources : public PointSourceFunction
  {
  public:
    /// How its flux through the surface is integrated.
    struct FluxRule
    {
      /// In σ². A pulse loads no wall that is further away.
      double squared_reach = 0;

      /// See Tolerances::flux_coarseness.
      double coarseness = 1;

      /// In m: how far below the top a bottom lies that takes a load too.
      double bottom = infinity;
    };

    RecentSources(PulseTree                           pulses,
                  const Material                     &material,
                  Platform                            platform,
                  std::shared_ptr<const WallDistance> walls,
                  double                              since,
                  FluxRule                            flux_rule)
      : PointSourceFunction({}, material)
      , pulses(std::move(pulses))
      , platform(platform)
      , walls(std::move(walls))
      , since(since)
      , flux_rule(flux_rule)
    {}

    /// One without pulses.
    RecentSources(const Material &material, const Platform platform)
      : RecentSources({{}, material, 0}, material, platform, nullptr, infinity, {})
    {}

    /// The batched call for a window: the flux of T̃ through the walls in a @p box during all of its
    /// @p steps, as fields for the vector kernel. It is in flux_fields.cc.
    std::vector<FluxField>
    flux_fields(const Box &box, const StepGrid &steps) const;

    /// Few pulses with the field of a @p choice of ours in a @p box. Sinks have a negative energy.
    /// A pulse must not count beyond Platform::drained_variance(). The fixed points of a @p beam
    /// replace the pulses that it takes over.
    std::vector<Pulse>
    near(const SpaceTimeBox   &box,
         PulseChoice           choice = {},
         const ContinuousBeam *beam   = nullptr) const;

    /// Gives a @p step the pulses that load T̂ in a @p region. Those of continuous beams are a
    /// quadrature for the step's end.
    void
    set_pulses(const PulseTrains &trains, const Box &region, TimeStep &step) const;

    using PointSourceFunction::material;

    const PulseTree pulses;
    const Platform  platform;
    /// Of the part at that layer.
    const std::shared_ptr<const WallDistance> walls;
    /// It has all of the layer's pulses that fire from this time on.
    const double   since;
    const FluxRule flux_rule;

  private:
    /// Replaces those of @p all that the platform cuts by their slices, for a @p blur. Appends the
    /// images that are felt in a @p box, with a σ² of at least that blur.
    void
    add_images(std::vector<Pulse> &all, const SpaceTimeBox &box, double blur) const;

    Sample
    sample(const Vec3 &point, double time) const override;

    std::vector<Pulse>
    pulses_near(const Box &region, const double start, const double end) const override
    {
      return near({region, start, end});
    }
  };
} // namespace saiga
