#include <saiga/analytic/deposit.h>
#include <saiga/analytic/gaussians.h>
#include <saiga/windows/births.h>

namespace saiga
{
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
        const double head = head_start(train.first, hierarchy.material);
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
    for (int layer = hierarchy.layer_before(start); layer <= hierarchy.layer_before(end); ++layer)
      for (const PulseTrain &train : born_between(hierarchy, layer, start, end, limit))
        {
          const auto built = hierarchy.built(layer);
          deposits.clear();
          heat.pulses += train.count;
          heat.absorbed += double(train.count) * train.first.energy;
          heat.spilled += append_deposits(*built->part(), train, size, deposits);

          const double radius = train.first.spot_radius,
                       gain   = 1 / std::erf(std::sqrt(2.) * built->depth() / radius);
          for (const Pulse &deposit : deposits)
            {
              const auto location = built->locate(deposit.position, 3 * radius);
              const auto place    = location ? layout.locate(*location) : std::nullopt;
              if (!place)
                continue;
              heat.surplus += (gain - 1) * deposit.energy;
              hierarchy.levels.element(layout.cells()[place->cell].address)
                .values(place->unit, values);
              const double birth =
                std::clamp(deposit.time - head_start(deposit, hierarchy.material), start, end);
              for (int a = 0; a < hierarchy.levels.nodes_per_cell(); ++a)
                add(layout.nodes(place->cell)[a],
                    gain * deposit.energy / capacity * values[a],
                    birth);
            }
        }
    return heat;
  }
} // namespace saiga
