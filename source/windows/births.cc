#include <saiga/analytic/deposit.h>
#include <saiga/analytic/gaussians.h>
#include <saiga/base/gauss.h>
#include <saiga/scan/beam_profile.h>
#include <saiga/windows/births.h>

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

    /// The points at which a @p pulse is born, from its centre, on cells of a @p size. A head start
    /// later they have spread to its shape and its depth. A round pulse has one. A point beyond
    /// the platform at a @p depth acts through its image, as it does in T̃.
    std::vector<Spot>
    birthplaces(const Pulse &pulse, const double size, const double depth)
    {
      // Cells do not show what is sharper than this share of their size.
      constexpr double blur = 0.5;

      const auto rule_for = [&](const double radius) {
        return normal_rule((radius * radius - std::pow(finest_radius(pulse), 2)) / 4, size);
      };
      std::vector<Spot> places;
      for (const Spot &spot : pulse.profile != nullptr ?
                                pulse.profile->spots(std::pow(blur * size, 2)) :
                                std::vector{Spot{{}, pulse.spot_radius, 1}})
        {
          const std::vector<GaussPoint> across = rule_for(spot.radius);
          for (const auto &[z, weight] : rule_for(depth_of(pulse)))
            {
              const double turns = std::round(z / (2 * depth)),
                           share = spot.share * weight * (z > 0 ? 2 : 1) *
                                   (std::fmod(turns, 2) == 0 ? 1 : -1);
              for (const GaussPoint &y : across)
                for (const GaussPoint &x : across)
                  if (z >= 0) // the other half is the mirror image in the top
                    places.push_back(
                      {spot.offset + Vec3{x.x, y.x, -std::abs(z - 2 * depth * turns)},
                       0,
                       share * x.weight * y.weight});
            }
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
        const double head = head_start(finest_radius(train.first), hierarchy.material);
        if (const PulseTrain some = train.during(firing(start, head), firing(end, head));
            some.count > 0)
          born.push_back(some);
      }
    return born;
  }

  BornHeat
  load_births(const Hierarchy                                &hierarchy,
              const Layout                                   &layout,
              const double                                    start,
              const double                                    end,
              const double                                    limit,
              const std::function<void(int, double, double)> &add)
  {
    const double size     = hierarchy.levels.size(layout.level),
                 capacity = hierarchy.material.heat_capacity() * size * size * size;
    BornHeat           heat;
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
          heat.spilled += append_deposits(*built->part(), train, size, deposits);

          // Heat that would be born beside the part is born on its wall, or left to the other
          // places.
          const double radius = finest_radius(train.first),
                       gain = 1 / std::erf(std::sqrt(2.) * built->depth() / depth_of(train.first));
          const std::vector<Spot> places = birthplaces(train.first, size, built->depth());
          for (const Pulse &deposit : deposits)
            {
              found.clear();
              double inside = 0, load = 0;
              for (const Spot &place : places)
                if (const auto location =
                      built->locate(deposit.position + place.offset, 3 * radius))
                  {
                    found.emplace_back(layout.locate(*location), place.share);
                    inside += std::abs(place.share);
                  }

              const double birth =
                std::clamp(deposit.time - head_start(radius, hierarchy.material), start, end);
              for (const auto &[point, share] : found)
                if (point)
                  {
                    const double energy = gain * deposit.energy * share / inside;
                    load += energy;
                    hierarchy.levels.element(layout.cells()[point->cell].address)
                      .values(point->unit, values);
                    for (int a = 0; a < hierarchy.levels.nodes_per_cell(); ++a)
                      add(layout.nodes(point->cell)[a], energy / capacity * values[a], birth);
                  }
              heat.surplus += load != 0 ? load - deposit.energy : 0;
            }
        }
    return heat;
  }
} // namespace saiga
