#include <saiga/base/system/machine.h>
#include <saiga/correction/solution.h>
#include <saiga/windows/time_stepping/time_slab.h>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_solutions = 300e6;

    /// A time slab's pulses are born from its first step on, and fire up to a step after their
    /// birth.
    std::int64_t
    first_whole_step(const Scales &scales, const int layer, const std::int64_t block)
    {
      const std::int64_t first = scales.first_step(0, layer, block);
      return first > 0 ? first + 1 : 0;
    }

    /// The first time and the last at which the pulses of a time slab are born.
    std::pair<double, double>
    span_of(const Hierarchy &hierarchy, const int layer, const std::int64_t block)
    {
      const auto time = [&](const std::int64_t step) {
        return hierarchy.path.layers[layer].start + double(step) * hierarchy.step(0);
      };
      return {time(hierarchy.scales.first_step(0, layer, block)),
              time((block + 1) * Scales::slab_block + 1)};
    }

    /// The pulses of the layers from @p first up to @p past that are born during a time slab.
    PulseTree
    pulses_of(const Hierarchy   &hierarchy,
              const int          layer,
              const std::int64_t block,
              const int          first,
              const int          past)
    {
      const auto [start, end] = span_of(hierarchy, layer, block);
      std::vector<PulseTrain> trains;
      for (int l = std::max(first, std::min(hierarchy.layer_before(start), layer)); l < past; ++l)
        for (const PulseTrain &train : born_between(hierarchy, l, start, end))
          trains.push_back(train);
      sort_by(trains, [](const PulseTrain &train) { return train.first.beam; });
      return {std::move(trains),
              hierarchy.material,
              hierarchy.merge_length(),
              hierarchy.built(layer)->depth()};
    }

    /// In σ². Beyond 18 lies 1e-4 of a pulse's flux, which is less than the quadrature's error. In
    /// a part that is thinner than a cell, though, the platform drains the heat before it has
    /// spread far, and the tail is all that warms a wall.
    double
    squared_flux_reach(const Hierarchy &hierarchy, const int layer)
    {
      const bool       is_thin = hierarchy.built(layer)->depth() < hierarchy.resolution(0);
      constexpr double usual = 18, if_thin = 24;
      return (is_thin ? if_thin : usual) + 2 * std::log(10.) * hierarchy.scales.extra_digits;
    }

    /// The largest difference from the @p platform's rise at the end of an interval. The
    /// coefficients of cut functions would not tell.
    double
    highest_value(const LayerInterval &interval, const BuiltPart &built, const double platform)
    {
      const WindowDoFs &layout  = *interval.layout;
      double            highest = 0;
      for (int cell = 0; cell < int(layout.cells().size()); ++cell)
        {
          const auto &[address, prisms] = layout.cells()[cell];
          const Element element         = layout.levels.element(address);
          const Box     box             = layout.levels.parameters(address);
          Vec3 unit = box.unit_of(box.intersection(built.parameters[address.patch]).center());
          if (prisms)
            {
              const Vec3 &corner = prisms->back().loops[0][0];
              unit = element.block().box.unit_of(Vec3{corner.x, corner.y, prisms->back().top});
            }
          const float *const last = interval.states[interval.past - interval.first];
          const NodeValues values = layout.gather(cell, [&](const int node) { return last[node]; });
          highest = std::max(highest, std::abs(element.unit_field(values, unit).value - platform));
        }
      return highest;
    }
  } // namespace

  TimeSlab::TimeSlab(const Hierarchy                    &hierarchy,
                     const CoarseSolver                 &coarse_solver,
                     const int                           layer,
                     const std::int64_t                  block,
                     std::shared_ptr<const WallDistance> walls,
                     const bool                          is_collective,
                     const bool                          is_late)
    : hierarchy(hierarchy)
    , layer(layer)
    , young{pulses_of(hierarchy, layer, block, layer + int(is_late), layer + 1),
            hierarchy.material,
            {hierarchy.built(layer)->depth()},
            std::move(walls),
            is_late ? infinity : time_of(first_whole_step(hierarchy.scales, layer, block), 0),
            {squared_flux_reach(hierarchy, layer), hierarchy.scales.flux_coarseness}}
    , earlier(pulses_of(hierarchy, layer, block, 0, layer + int(is_late)))
    , block(block)
    , is_collective(is_collective)
    , is_late(is_late)
    , built(hierarchy.built(layer))
    , solutions(cache_budget(bytes_for_solutions))
  {
    const CoarseSolver::State state = coarse_solver.state_at(
      time_of(hierarchy.scales.first_step(0, layer, block), 0), is_collective);
    coarse = std::make_shared<const LocalSolution>(solve({}, block, &state));
    if (const std::vector<LayerInterval> &intervals = coarse->intervals; intervals.size() > 1)
      covered_rise = highest_value(intervals.end()[-2],
                                   *hierarchy.built(intervals.end()[-2].layer),
                                   hierarchy.forcing.platform_rise(time_of(0, 0)));
  }

  TimeSlab::TimeSlab(const Hierarchy &hierarchy, const CoarseSolver::Step &step)
    : hierarchy(hierarchy)
    , layer(step.second.layer)
    , young(hierarchy.material, {hierarchy.built(layer)->depth()})
    , earlier({}, hierarchy.material, 0)
    , built(hierarchy.built(layer))
    , solutions(0)
  {
    // The means over its thirds give the parabola back.
    const auto &[before, after] = step;
    LocalSolution thirds{{{hierarchy.whole_layout(layer), layer, 0, 0}},
                         {before.time, (after.time - before.time) / 3, 3},
                         {}};
    thirds.means.reset(thirds.layout().n_nodes(), 3);
    for (int node = 0; node < thirds.layout().n_free(); ++node)
      for (int third = 0; third < 3; ++third)
        thirds.means[node][third] = float(
          Parabola{before.values[node], after.values[node] - before.values[node], after.bend[node]}
            .at((third + 0.5) / 3) +
          after.bend[node] / 108);
    for (int third = 0; third < 3; ++third)
      if (const double platform =
            hierarchy.forcing.mean_platform_rise(thirds.shown.time(third), thirds.shown.length);
          platform != 0)
        for (int node = 0; node < thirds.layout().n_nodes(); ++node)
          thirds.means[node][third] += float(platform);
    coarse = std::make_shared<const LocalSolution>(std::move(thirds));
  }

  /// The wall load costs in proportion to the path, which on large cells is most of a layer. Births
  /// cost next to nothing, but need windows until their heat has spread.
  double
  TimeSlab::late_from(const Hierarchy &hierarchy, const int layer, const std::int64_t block)
  {
    // A path is long from so many R on. After so many steps in the dark, two levels resolve its
    // heat.
    constexpr double long_path = 300, dark_steps = 0.5;

    const auto [start, end] = span_of(hierarchy, layer, block);
    double length = 0, last_light = -infinity;
    for (const Beam &beam : hierarchy.path.beams)
      if (const auto moves = moves_during(beam, 0, hierarchy.end_of_layer(layer)); !moves.empty())
        last_light = std::max(last_light, moves.back().end);
    if (last_light >= end)
      return infinity;
    for (const Move &move : hierarchy.path.moves_between(
           std::max(start, hierarchy.path.layers[layer].start), last_light))
      length += norm(move.to - move.from);
    return length > long_path * hierarchy.resolution(0) ?
             last_light + dark_steps * hierarchy.step(0) :
             infinity;
  }

  std::optional<LocalCorrection>
  TimeSlab::spot(const int level, const Location &location, const double time) const
  {
    LocalCorrection found{level == 0 ? coarse : nullptr, {}, {}, -infinity, infinity};
    if (level > 0)
      {
        const double since    = std::min(time, hierarchy.end_of_layer(layer)) - time_of(0, level);
        const auto   per_slab = std::int64_t(Scales::slab_block * 4 / Scales::block)
                              << 2 * (level - 1);
        const auto number =
          std::clamp(std::int64_t(since / (Scales::block * hierarchy.step(level))),
                     block * per_slab,
                     (block + 1) * per_slab - 1);
        found.solution = solution(hierarchy.tiles(*built).at(level, location), number);
        found.start    = time_of(number * Scales::block, level);
        found.end      = time_of((number + 1) * Scales::block, level);
      }

    const auto place = found.solution->layout().locate(location);
    if (!place) // in a sliver that only a coarser grid has kept
      return level > 0 ? spot(level - 1, location, time) : std::nullopt;
    found.place = *place;
    found.means = found.solution->means_at(*place);
    return found;
  }

  std::shared_ptr<const LocalSolution>
  TimeSlab::solution(const Address &tile, const std::int64_t number) const
  {
    return solutions.get(
      {hierarchy.levels.key(tile), tile.level, number},
      [&] { return solve(tile, number, nullptr); },
      [](const LocalSolution &made) { return made.bytes(); });
  }
} // namespace saiga
