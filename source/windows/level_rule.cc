#include <saiga/windows/level_rule.h>

namespace saiga
{
  namespace
  {
    /// A Gaussian of σ = R is carried with an error of this share of its peak. It falls with σ⁴.
    constexpr double error_at_resolution = 0.03;

    /// That error reaches a little further than the Gaussian: its exponent is this share.
    constexpr double error_reach = 0.8;

    /// A point load E is smeared to this share of E / (ρc R³). That fades with the distance over R,
    /// and with this factor times σ² / R².
    constexpr double smear_share = 0.35, smear_fading = 3.5;

    /// The parabola through three steps lets a pulse show this many steps before it fires.
    constexpr double foresight = 1.5;

    /// From this σ / R on, a level is exact for our purposes.
    constexpr double broad_sigma = 2.5;

    /// Sums the errors of one level, and gives up once they pass the tolerance.
    class Estimate
    {
    public:
      Estimate(const Stage &stage,
               const int    level,
               const Box   &region,
               const double start,
               const double end,
               const double tolerance)
        : stage(stage)
        , region(region)
        , start(start)
        , end(end)
        , horizon(end + foresight * stage.hierarchy.step(level))
        , resolution(stage.hierarchy.resolution(level))
        , tolerance(tolerance)
      {}

      bool
      is_met() const
      {
        return sum < tolerance;
      }

      /// The region is @p clearance from the walls. Without @p walls, the pulses themselves are in
      /// T̂.
      void
      add_pulses(const PulseTree &tree, const WallDistance *const walls, const double clearance)
      {
        const double broad =
          std::min(std::pow(broad_sigma * resolution, 2), stage.young.platform.drained_variance());
        tree.walk(true, [&](const PulseTree::Node &node, bool) -> std::optional<bool> {
          const PulseGroup &group = node.group;
          const double      least = tree.variance(group, group.last_time, start);
          if (!is_met() || group.first_time > horizon || least > broad)
            return std::nullopt;

          const double direct  = std::sqrt(node.box.squared_distance(region)),
                       by_wall = std::max(direct, clearance),
                       most =
                         group.first_time > end ? 0 : tree.variance(group, group.first_time, end);
          if (error(group.energy, least, most, by_wall, by_wall) < tolerance / 50)
            return std::nullopt;

          const double size  = node.box.diameter(),
                       scale = std::max(least, 0.16 * by_wall * by_wall);
          if (node.compact_variance > 0 &&
              (size * size > scale ||
               tree.variance(group, group.first_time, start) - least > scale))
            return true;

          const double gap =
            walls == nullptr ?
              0 :
              std::max((*walls)(node.box.center(), 10 * resolution + size) - size / 2, 0.);
          // In a thin part, the platform takes the heat on its way to the wall.
          sum += std::exp(-gap / stage.young.platform.depth) *
                 error(group.energy,
                       least,
                       most,
                       std::max(by_wall, std::sqrt(direct * direct + 4 * clearance * gap)),
                       std::max(by_wall, direct + 2 * gap));
          return std::nullopt;
        });
      }

      /// A new layer is cold, so it acts like a sink on the top. Below it was this @p rise.
      void
      add_new_layer(const double rise)
      {
        const std::vector<Layer> &layers    = stage.hierarchy.path.layers;
        const double              thickness = layers[stage.layer].top - layers[stage.layer - 1].top,
                     depth  = std::max(layers[stage.layer - 1].top - region.upper.z, 0.);
        const auto variance = [&](const double time) {
          return 2 * stage.hierarchy.material.diffusivity() * (time - layers[stage.layer].start) +
                 1e-6 * thickness * thickness;
        };
        const double worst = worst_variance(variance(start), variance(end), depth, 1);
        sum +=
          rise *
          (std::min(1., 0.8 * thickness / std::sqrt(worst)) * share_missed(worst, depth) +
           2 * smear_share * std::min(thickness / resolution, 1.) * smear(variance(start), depth));
      }

    private:
      /// Of a pulse whose σ² goes from @p least to @p most, which is 0 before it fires.
      double
      error(const double energy,
            const double least,
            const double most,
            const double to_image,
            const double by_wall) const
      {
        double per_volume =
          smear_share * smear(least, by_wall) / (resolution * resolution * resolution);
        if (most > 0)
          {
            const double variance = worst_variance(least, most, to_image, 3),
                         area     = 2 * pi * variance;
            per_volume += 2 * share_missed(variance, to_image) / (area * std::sqrt(area));
          }
        return energy / stage.hierarchy.material.heat_capacity() * per_volume;
      }

      /// The error at a distance, as a share of the Gaussian's peak.
      double
      share_missed(const double variance, const double distance) const
      {
        const double ratio = resolution * resolution / variance;
        return std::min(1., error_at_resolution * ratio * ratio) *
               std::exp(-error_reach * distance * distance / (2 * variance));
      }

      /// Where share_missed() is largest, times a peak that falls with σ to the power @p dimension.
      double
      worst_variance(const double least,
                     const double most,
                     const double distance,
                     const int    dimension) const
      {
        const double square = error_reach * distance * distance;
        return std::clamp(std::clamp(std::sqrt(error_at_resolution) * resolution * resolution,
                                     square / (dimension + 4),
                                     square / dimension),
                          least,
                          std::max(least, most));
      }

      double
      smear(const double variance, const double distance) const
      {
        return std::exp(-(distance + smear_fading * variance / resolution) / resolution);
      }

      const Stage &stage;
      const Box   &region;
      double       start, end, horizon, resolution, tolerance, sum = 0;
    };

    /// The rise under the stage's layer when that appeared, around a region.
    double
    covered_rise(const Stage &stage, const Box &region)
    {
      const Layer &layer = stage.hierarchy.path.layers[stage.layer];
      const double top   = stage.hierarchy.path.layers[stage.layer - 1].top;
      const Vec3   point{region.center().x, region.center().y, top};
      return stage.covered_rise() +
             PulseSum(stage.earlier.pulses_near({point, point}, layer.start, layer.start, infinity),
                      stage.hierarchy.material)
               .at(point, layer.start)
               .value;
    }
  } // namespace

  int
  level_for(const Stage &stage,
            const Box   &region,
            const double start,
            const double end,
            const double tolerance,
            const int    finest)
  {
    if (!stage.young.walls || tolerance == infinity)
      return 0;
    const double radius = region.diameter() / 2,
                 clearance =
                   std::max((*stage.young.walls)(region.center(),
                                                 radius + 10 * stage.hierarchy.resolution(0)) -
                              radius,
                            0.),
                 covered = stage.covered_rise() > 0 ? covered_rise(stage, region) : 0;

    for (int level = 0; level < finest; ++level)
      {
        Estimate estimate(stage, level, region, start, end, tolerance);
        if (covered > 0)
          estimate.add_new_layer(covered);
        estimate.add_pulses(stage.young.pulses, stage.young.walls.get(), clearance);
        estimate.add_pulses(stage.earlier, nullptr, 0);
        if (estimate.is_met())
          return level;
      }
    return finest;
  }
} // namespace saiga
