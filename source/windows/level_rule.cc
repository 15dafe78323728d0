#include <saiga/windows/level_rule.h>

namespace saiga
{
  namespace
  {
    // The numbers down to `broad_sigma` were fitted to the errors of single pulses, tracks and
    // turns at a flat wall, against image series, for gaps from 0 to 8 R. Lengths are in R, and
    // times in R²/α.

    /// A Gaussian of σ = 1 is carried with an error of this share of its peak. It falls with σ⁴.
    constexpr double error_at_resolution = 0.016;

    /// A point load E is smeared to a `share` of E / ρc, which fades exponentially with the
    /// distance and with σ². There is a near part, and a weak one that rings further and longer.
    struct Smear
    {
      double share, by_distance, by_variance;
      /// It also fades like a Gaussian of this width with the gap between the pulse and the wall.
      double widest_gap;
    };

    constexpr std::array<Smear, 2> smears{{{1.9, 1.14, 2, 1.4}, {0.033, 0.3, 1.05, 4}}};

    /// A spot that the cells resolve has little to ring with. Beyond this σ², it fades at this
    /// rate.
    constexpr double point_variance = 0.2, spot_fading = 3;

    /// A load that is further away than about this lies outside the window, and cannot be smeared
    /// in it.
    constexpr double window_reach = 8;

    /// From this gap to the wall on, a pulse's load is no point any more, and its smear falls with
    /// this power of the gap.
    constexpr double point_gap = 0.25, gap_power = 2.3;

    /// The parabola through three steps lets a load show before its time. That fades at this rate,
    /// and is gone beyond this many steps.
    constexpr double foresight_fading = 10, foresight = 3;

    /// A layer's first parabola has no step before it. For this many steps, it errs this many times
    /// as much.
    constexpr double opening_steps = 0.2, opening_error = 3;

    /// Where a new pulse's flank lies on the wall, T̂ sets in like the root of the time. Steps miss
    /// this share of the flank's slope times R, for this many steps and this far from the wall.
    constexpr double onset_share = 0.025, onset_steps = 2, onset_depth = 0.4;

    /// The errors of pulses add up within this time and this length of path. Further apart they
    /// partly cancel, so their squares are summed.
    constexpr double coherent_time = 0.14, coherent_length = 1.3;

    /// Once heat has spread this far, a level is exact for our purposes.
    constexpr double broad_sigma = 2.5;

    /// In R. A wall is sought this far, and one that is further counts as this far. The errors
    /// above have faded by then, and a short search is quick.
    constexpr double wall_search = 10;

    /// An estimate needs few digits, and no terms that have long faded.
    double
    rough_exp(const double x)
    {
      constexpr double faded = -40;
      return x < faded ? 0 : std::exp(float(x));
    }

    /// Sums the errors of one level, and gives up once they pass the tolerance.
    struct LevelError : SpaceTimeBox
    {
      const TimeSlab &slab;
      int             level;
      double          tolerance, squares = 0;
      double          horizon    = end + foresight * slab.hierarchy.step(level);
      double          resolution = slab.hierarchy.resolution(level),
             per_area            = 1 / (resolution * resolution);
      double per_squared_reach   = level == 0 ? 0 : per_area / (window_reach * window_reach);

      /// The shares of a pulse that count in its image, and in its smear.
      double copy_weight = 1, smear_weight = 1;

      bool
      is_met() const
      {
        return squares < tolerance * tolerance;
      }

      /// The region is @p clearance from the walls. Without @p walls, the pulses themselves are in
      /// T̂.
      void
      add_pulses(const PulseTree &tree, const WallDistance *const walls, const double clearance)
      {
        // A group of pulses is left out if the tolerance is this many times its error. Errors add
        // as squares, so it takes hundreds of those to matter.
        constexpr double negligible = 25;
        // A group counts as one pulse if it is no larger than its σ, than 0.4 of its way to the
        // region, or than 0.3 R, since the error changes on no shorter scale. These are the
        // squares.
        constexpr double squared_share_of_way = 0.16, squared_share_of_resolution = 0.09;
        // A group's pulses lie around its centre, so its gap to the wall is taken to be less by
        // this share of its size.
        constexpr double offset_share = 0.25;

        // A pulse that is not round counts as a round one at the nearest point of its body, which
        // reaches this many σ.
        constexpr double body_sigmas = 1.5;

        const double broad =
          std::min(std::pow(broad_sigma * resolution, 2), slab.young.platform.drained_variance());
        tree.walk(
          0., [&](const PulseTree::Node &node, const double around) -> std::optional<double> {
            const PulseGroup &group = node.group;
            const double      least = tree.variance(group, group.last_time, start);
            if (!is_met() || group.first_time > horizon ||
                least - tree.variance(group, 0, 0) > broad)
              return std::nullopt;

            const double direct    = std::sqrt(node.reach(body_sigmas).squared_distance(region)),
                         least_way = std::max(direct, clearance);
            const double weight    = std::sqrt(group.energy * std::max(group.energy, around));
            const double size      = node.box.diameter();
            const Vec3   excess    = group.excess_reach(body_sigmas);
            if (weight *
                  error(group,
                        tree,
                        direct,
                        clearance,
                        std::max(clearance - direct - size - 2 * norm(excess) - region.diameter(),
                                 0.)) <
                tolerance / negligible)
              return std::nullopt;

            const double scale = std::max({least,
                                           squared_share_of_way * least_way * least_way,
                                           squared_share_of_resolution * resolution * resolution});
            if (node.compact_variance > 0 &&
                (size * size > scale ||
                 tree.variance(group, group.first_time, start) - least > scale))
              return std::max(around, coherent_energy(node));

            const double gap =
              walls == nullptr ?
                0 :
                std::max((*walls)(node.box.center(), wall_search * resolution + size + excess.x) -
                           offset_share * size - excess.x,
                         0.);
            // In a thin part, the platform takes the heat on its way to the wall.
            squares += std::pow(rough_exp(-gap / slab.young.platform.depth) * weight *
                                  error(group, tree, direct, clearance, gap),
                                2);
            return std::nullopt;
          });
      }

      /// The excess of an alloy, which has this @p strength, follows each young pulse. So T̂ holds a
      /// copy of it, but one that has a sink beside each source and smears far less.
      void
      add_excess(const double strength)
      {
        // Found by comparing levels around tracks in steel.
        constexpr double copy_per_strength = 2, smear_per_strength = 0.4;

        copy_weight  = copy_per_strength * strength;
        smear_weight = smear_per_strength * strength;
        add_pulses(slab.young.pulses, nullptr, 0);
      }

      /// A new layer is cold, so it acts like a sink on the top. Below it was this @p rise.
      void
      add_new_layer(const double rise)
      {
        // The sink is a step as thick as the layer. Once it has spread, its peak is √(2/π) times
        // the thickness over σ, and a level misses its usual share of that. A level also smears the
        // step like a point load, with the second weight.
        constexpr double peak_of_sink = 0.8, smear_of_sink = 0.5;
        // The sink starts with this σ², in squares of the thickness, so that it is never zero.
        constexpr double first_variance = 1e-6;

        const std::vector<Layer> &layers    = slab.hierarchy.path.layers;
        const double              thickness = layers[slab.layer].top - layers[slab.layer - 1].top,
                     depth  = std::max(layers[slab.layer - 1].top - region.upper.z, 0.);
        const auto variance = [&](const double time) {
          return 2 * slab.hierarchy.material.diffusivity() * (time - layers[slab.layer].start) +
                 first_variance * thickness * thickness;
        };
        const double worst = worst_variance(variance(start), variance(end), depth, 1);
        squares += std::pow(rise * (std::min(1., peak_of_sink * thickness / std::sqrt(worst)) *
                                      share_missed(worst, depth) +
                                    smear_of_sink * std::min(thickness / resolution, 1.) *
                                      smear(variance(start), depth, 0)),
                            2);
      }

    private:
      /// The energy of those pulses of a node whose errors add up.
      double
      coherent_energy(const PulseTree::Node &node) const
      {
        const double duration =
          (node.group.last_time - node.group.first_time) * slab.hierarchy.material.diffusivity();
        return node.group.energy / std::max({1.,
                                             duration / (coherent_time * resolution * resolution),
                                             node.box.diameter() / (coherent_length * resolution)});
      }

      /// In K/J, of a @p group that is @p direct from the region and @p gap from the wall. It
      /// falls with the gap.
      double
      error(const PulseGroup &group,
            const PulseTree  &tree,
            const double      direct,
            const double      clearance,
            const double      gap) const
      {
        // The load is where the wall is nearest to the pulse, and the image lies behind it.
        const double least   = tree.variance(group, group.last_time, start),
                     to_load = std::sqrt(std::max(direct * direct + gap * (2 * clearance - gap),
                                                  clearance * clearance)),
                     to_image =
                       std::max(std::sqrt(direct * direct + 4 * clearance * gap), clearance + gap),
                     wait =
                       std::max(group.first_time - end, 0.) * slab.hierarchy.material.diffusivity();
        const double fading = foresight_fading * wait +
                              spot_fading * std::max(tree.variance(group, 0, 0) -
                                                       point_variance * resolution * resolution,
                                                     0.),
                     beyond_point =
                       gap > 0 ? std::pow(float(gap / (point_gap * resolution)), float(gap_power)) :
                                 0;
        double per_volume = smear_weight * smear(least, to_load, gap, fading) /
                            ((1 + beyond_point) * resolution * resolution * resolution);
        if (wait == 0)
          {
            const double variance = worst_variance(
                           least, tree.variance(group, group.first_time, end), to_image, 3),
                         area = 2 * pi * variance;
            per_volume +=
              copy_weight * 2 * share_missed(variance, to_image) / (area * std::sqrt(area));
          }
        if (const double margin = onset_steps * Scales::step_share * resolution * resolution;
            wait < margin && least < tree.variance(group, 0, 0) + 2 * margin)
          per_volume +=
            smear_weight * onset(tree.variance(group, 0, 0), std::max(direct, gap), clearance);
        return per_volume / slab.hierarchy.material.heat_capacity();
      }

      /// Of a unit pulse that starts with this @p variance, at a @p distance from it.
      double
      onset(const double variance, const double distance, const double clearance) const
      {
        const double area = 2 * pi * variance;
        return 2 / (area * std::sqrt(area)) *
               std::min(1., onset_share * resolution * distance / variance) *
               rough_exp(-distance * distance / (2 * variance) -
                         clearance / (onset_depth * resolution));
      }

      /// The error at a distance, as a share of the Gaussian's peak.
      double
      share_missed(const double variance, const double distance) const
      {
        const double inverse = 1 / variance, ratio = resolution * resolution * inverse;
        return std::min(1., error_at_resolution * ratio * ratio) *
               rough_exp(-0.5 * distance * distance * inverse);
      }

      /// Where share_missed() is largest, times a peak that falls with σ to the power @p dimension.
      double
      worst_variance(const double least,
                     const double most,
                     const double distance,
                     const int    dimension) const
      {
        const double square = distance * distance;
        return std::clamp(std::clamp(std::sqrt(error_at_resolution) * resolution * resolution,
                                     square / (dimension + 4),
                                     square / dimension),
                          least,
                          std::max(least, most));
      }

      /// It also fades with exp(-@p fading / R²).
      double
      smear(const double variance,
            const double distance,
            const double gap,
            const double fading = 0) const
      {
        const double beyond = distance * distance * per_squared_reach;
        double       total  = 0;
        for (const auto &[share, by_distance, by_variance, widest_gap] : smears)
          total += share * rough_exp(-beyond * beyond -
                                     (by_distance * distance * resolution + by_variance * variance +
                                      fading + gap * gap * (1 / (widest_gap * widest_gap))) *
                                       per_area);
        return total;
      }
    };

    /// The rise under the time slab's layer when that appeared, around a region.
    double
    covered_rise(const TimeSlab &slab, const Box &region)
    {
      const Layer &layer = slab.hierarchy.path.layers[slab.layer];
      const double top   = slab.hierarchy.path.layers[slab.layer - 1].top;
      const Vec3   point{region.center().x, region.center().y, top};
      return slab.covered_rise +
             PulseSum(slab.earlier.pulses_near({point, point}, layer.start, layer.start, infinity),
                      slab.hierarchy.material)
               .at(point, layer.start)
               .value;
    }
  } // namespace

  int
  level_for(const TimeSlab          &slab,
            const SpaceTimeBox      &box,
            const double             tolerance,
            const std::optional<int> enough,
            const int                last_for_excess)
  {
    if (!slab.young.walls || tolerance == infinity)
      return 0;
    const double radius    = box.region.diameter() / 2,
                 clearance = std::max(
                   (*slab.young.walls)(box.region.center(),
                                       radius + wall_search * slab.hierarchy.resolution(0)) -
                     radius,
                   0.),
                 covered = slab.covered_rise > 0 ? covered_rise(slab, box.region) : 0;

    // A LevelSelector checks what a level makes of the excess against its parent. Level 0 has none,
    // so its estimate counts this many times.
    constexpr double caution_without_parent = 5;

    const auto is_enough = [&](const int level) {
      const bool is_opening = box.start - slab.hierarchy.path.layers[slab.layer].start <
                              opening_steps * slab.hierarchy.step(level);
      LevelError estimate{box, slab, level, is_opening ? tolerance / opening_error : tolerance};
      if (covered > 0)
        estimate.add_new_layer(covered);
      estimate.add_pulses(slab.young.pulses, slab.young.walls.get(), clearance);
      estimate.add_pulses(slab.earlier, nullptr, 0);
      if (const double strength = slab.hierarchy.nonlinear.strength;
          strength > 0 && level < last_for_excess)
        estimate.add_excess(level == 0 ? caution_without_parent * strength : strength);
      return estimate.is_met();
    };

    const int least = slab.hierarchy.least_level;
    int       level = enough.value_or(least);
    if (enough)
      while (level > least && is_enough(level - 1))
        --level;
    else
      while (level + 1 < slab.hierarchy.levels.count() && !is_enough(level))
        ++level;
    return level;
  }
} // namespace saiga
