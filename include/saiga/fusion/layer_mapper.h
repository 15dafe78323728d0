#pragma once

#include <saiga/fusion/depth_gauges.h>
#include <saiga/fusion/square_map.h>
#include <saiga/geometry/part.h>

#include <map>

namespace saiga
{
  /// Maps how deep the layers of a build melt, one at a time and each from the heat that it is
  /// given. doc/method.md has the scheme.
  class LayerMapper
  {
  public:
    /// Lengths are in m.
    struct Settings
    {
      double spacing;

      /// With 0, each layer's thickness.
      double required_depth;

      /// That of the first layer, which the path does not tell. It may be 0.
      double first_thickness;

      /// See GridLevels.
      double coarseness;
    };

    /// The @p path must outlive us.
    LayerMapper(const Part     &part,
                const ScanPath &path,
                const Laser    &laser,
                Material        material,
                const Settings &settings);

    /// What is needed to map one layer.
    struct Plan
    {
      int                 layer;
      std::vector<Stroke> strokes;
      GridLevels          grids;
      MapRequest          request;
      /// It is left to the caller.
      InitialHeat heat{};
    };

    /// For a @p layer in which something is absorbed, from the time @p start on. It does not depend
    /// on when the run ends.
    std::optional<Plan>
    plan(int layer, double start) const;

    /// Readies a @p plan for map_squares(), up to the time @p end.
    void
    complete(Plan &plan, double end);

    /// Reads some @p gauges with the powers that the path has now. If it @p is_fine, the cells are
    /// half as large as the @p plan's. Collective.
    std::vector<GaugeValue>
    read(const Plan &plan, const std::vector<DepthGauge> &gauges, bool is_fine) const;

    /// The relative errors of some depths around a @p point, from cells half as large.
    static std::vector<double>
    errors_around(const Plan &plan, const Vec3 &point);

  private:
    /// The depth over the width of a lone track of a @p source.
    float
    aspect_of(const Pulse &source);

    const Settings    settings;
    const PulseTrains trains;
    const Material    material;
    const Stack       stack;

    /// By the rounded logarithms of a source's numbers.
    std::map<std::array<long, 4>, float> aspects;
  };

  /// A block that reaches a @p size down from the origin, and to each side. In m.
  Stack
  bare_plate(double size);

  /// The pool of a steady track of a @p source on a thick, cold plate, by the map's finite volumes.
  PoolSection
  lone_track(const Pulse &source, const Material &material);
} // namespace saiga
