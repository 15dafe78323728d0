#include <saiga/analytic/deposit.h>
#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/platform.h>
#include <saiga/base/gauss.h>
#include <saiga/scan/beam_profile.h>
#include <saiga/windows/loads/source_term.h>

namespace saiga
{
  namespace
  {
    /// Offsets and weights that stand for a Gaussian of a @p variance, on cells of a @p size.
    std::vector<GaussPoint>
    normal_rule(const double variance, const double size)
    {
      // Below the first share of a cell a Gaussian is a point, and below the second two. Wider ones
      // take even steps of at most that share, out to `reach` σ. The count bounds the cost on fine
      // levels.
      constexpr double as_one = 0.02, as_two = 0.4, reach = 3.5;
      constexpr int    most_steps = 10;

      const double sigma = std::sqrt(std::max(variance, 0.));
      if (sigma < as_one * size)
        return {{0, 1}};
      if (sigma < as_two * size)
        return {{-sigma, 0.5}, {sigma, 0.5}};

      const int n = std::min(int(std::ceil(reach * sigma / (as_two * size))), most_steps);
      std::vector<GaussPoint> rule;
      double                  total = 0;
      for (int i = -n; i < n; ++i)
        {
          const double x = reach * (i + 0.5) / n;
          total += rule.emplace_back(GaussPoint{x * sigma, std::exp(-x * x / 2)}).weight;
        }
      for (GaussPoint &point : rule)
        point.weight /= total;
      return rule;
    }

    /// The 1/e² radius to which a @p pulse of a @p layer spreads between its birth and its firing.
    /// No source on the top spreads into a pulse that the platform cuts.
    double
    grown_radius(const Hierarchy &hierarchy, const int layer, const Pulse &pulse)
    {
      const Platform platform{hierarchy.path.layers[layer].top - hierarchy.levels.part().bottom()};
      return platform.cuts(depth_of(pulse)) ? 0 : finest_radius(pulse);
    }

    /// Depths and weights that stand for a Gaussian of a @p variance around the top, as far as it
    /// lies in a part of a @p height, on cells of a @p size.
    std::vector<GaussPoint>
    depth_rule(const double variance, const double size, const double height, const bool is_cut)
    {
      // A cut Gaussian takes so many points, and two more for each cell.
      constexpr int least_points = 5, most_points = 12;

      std::vector<GaussPoint> rule;
      if (is_cut)
        for (const auto &[x, weight] :
             gauss_rule(std::min(least_points + int(2 * height / size), most_points)))
          rule.push_back(
            {x * height, weight * std::exp(-std::pow(x * height, 2) / (2 * variance))});
      else
        for (const GaussPoint &point : normal_rule(variance, size))
          if (point.x >= 0) // the other half is the mirror image in the top
            rule.push_back(point);
      return rule;
    }

    /// The points at which a @p pulse is born, from its centre, on cells of a @p size in a part of
    /// a @p height. Once each has @p grown to that radius, they have the pulse's shape and depth. A
    /// round pulse has one. Their shares count relative to each other.
    std::vector<Spot>
    birthplaces(const Pulse &pulse, const double grown, const double size, const double height)
    {
      // Cells do not show what is sharper than this share of their size.
      constexpr double blur = 0.5;

      const auto variance = [&](const double radius) {
        return (radius * radius - grown * grown) / 4;
      };
      const std::vector<GaussPoint> down =
        depth_rule(variance(depth_of(pulse)), size, height, grown == 0);
      std::vector<Spot> places;
      for (const Spot &spot : pulse.profile != nullptr ?
                                pulse.profile->spots(std::pow(blur * size, 2)) :
                                std::vector{Spot{{}, pulse.spot_radius, 1}})
        {
          const std::vector<GaussPoint> across = normal_rule(variance(spot.radius), size);
          for (const GaussPoint &z : down)
            for (const GaussPoint &y : across)
              for (const GaussPoint &x : across)
                places.push_back({spot.offset + Vec3{x.x, y.x, -z.x},
                                  0,
                                  spot.share * x.weight * y.weight * z.weight});
        }
      return places;
    }
  } // namespace

  std::vector<PulseTrain>
  born_between(const Hierarchy &hierarchy,
               const int        layer,
               const double     start,
               const double     end,
               const double     limit)
  {
    const double first = hierarchy.path.layers[layer].start,
                 last  = std::min(hierarchy.end_of_layer(layer), limit);
    const auto firing  = [&](const double birth, const double head) {
      return birth <= first ? first : std::min(birth + head, last);
    };

    // No head start is longer than a step of level 0.
    std::vector<PulseTrain> born;
    for (const PulseTrain &train :
         hierarchy.trains.during(firing(start, 0), firing(end, hierarchy.step(0))))
      {
        const double head =
          head_start(grown_radius(hierarchy, layer, train.first), hierarchy.material);
        if (const PulseTrain some = train.during(firing(start, head), firing(end, head));
            some.count > 0)
          born.push_back(some);
      }
    return born;
  }

  Account
  load_sources(const Hierarchy                                &hierarchy,
               const WindowDoFs                               &layout,
               const double                                    start,
               const double                                    end,
               const double                                    limit,
               const std::function<void(int, double, double)> &add)
  {
    const double size     = hierarchy.levels.size(layout.level),
                 capacity = hierarchy.material.heat_capacity() * size * size * size;
    Account            heat;
    std::vector<Pulse> deposits;
    NodeValues         values;

    // The places of one deposit, if the layout holds them, and their shares.
    std::vector<std::pair<std::optional<CellPoint>, double>> found;
    for (int layer = hierarchy.layer_before(start); layer <= hierarchy.layer_before(end); ++layer)
      for (const PulseTrain &train : born_between(hierarchy, layer, start, end, limit))
        {
          const auto built = hierarchy.built(layer);
          deposits.clear();
          heat.pulses += train.count;
          heat.absorbed += double(train.count) * train.first.energy;
          heat.spilled += append_deposits(*built->part, train, size, deposits);

          // Heat that would be born beside the part is born on its wall, or left to the other
          // places.
          const double radius            = finest_radius(train.first),
                       grown             = grown_radius(hierarchy, layer, train.first);
          const std::vector<Spot> places = birthplaces(train.first, grown, size, built->depth());
          for (const Pulse &deposit : deposits)
            {
              found.clear();
              double inside = 0;
              for (const Spot &place : places)
                if (const auto location =
                      built->locate(deposit.position + place.offset, 3 * radius))
                  {
                    found.emplace_back(layout.locate(*location), place.share);
                    inside += std::abs(place.share);
                  }

              const double birth =
                std::clamp(deposit.time - head_start(grown, hierarchy.material), start, end);
              for (const auto &[point, share] : found)
                if (point)
                  {
                    const double energy = deposit.energy * share / inside;
                    layout.element(point->cell).values(point->unit, values);
                    for (int a = 0; a < layout.nodes_per_cell(); ++a)
                      add(layout.nodes(point->cell)[a], energy / capacity * values[a], birth);
                  }
            }
        }
    return heat;
  }
} // namespace saiga
