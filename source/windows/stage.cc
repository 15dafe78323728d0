#include <saiga/analytic/gaussians.h>
#include <saiga/correction/solution.h>
#include <saiga/windows/stage.h>

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_passages = 200e6;

    /// Times that differ by this share of a step are the same.
    constexpr double rounding_of_step = 1e-4;

    bool
    starts_before_run(const double start, const double step)
    {
      return start < -rounding_of_step * step;
    }

    std::vector<double>
    platform_rises(const Forcing &forcing, const StepGrid &steps)
    {
      std::vector<double> rises(steps.count + 1);
      for (int step = 0; step <= steps.count; ++step)
        rises[step] = forcing.platform_rise(steps.time(step));
      return rises;
    }

    /// The @p moments of a field in a @p window, once it is warmer by a @p rise everywhere.
    std::vector<float>
    raised(std::vector<float> moments, const Window &window, const double rise)
    {
      if (rise == 0)
        return moments;
      const std::vector<float> volumes = window.volumes();
      for (std::size_t node = 0; node < moments.size(); ++node)
        moments[node] += float(rise * volumes[node]);
      return moments;
    }

    /// The step of the level above that holds a @p step.
    std::int64_t
    parents_step(const std::int64_t step)
    {
      return step >= 0 ? step / 4 : -((3 - step) / 4);
    }

    /// The first step of a block's lead. Nothing happens before the first layer.
    std::int64_t
    first_step(const Scales &scales, const int level, const int layer, const std::int64_t block)
    {
      const std::int64_t first = level == 0 ? block * Scales::stage_block - scales.stage_lead :
                                              block * Scales::block - scales.lead;
      if (layer == 0)
        return std::max<std::int64_t>(first, 0);
      // What the parent has wrong around the time that a layer appears fades slowly, so a window
      // does not start from it then.
      return level > 0 && 2 * first < scales.lead ? -scales.lead : first;
    }

    /// A stage's pulses are born from its first step on, and fire up to a step after their birth.
    std::int64_t
    first_whole_step(const Scales &scales, const int layer, const std::int64_t block)
    {
      const std::int64_t first = first_step(scales, 0, layer, block);
      return first > 0 ? first + 1 : 0;
    }

    /// The pulses of the layers from @p first to @p last that are born during a stage.
    PulseTree
    pulses_of(const Hierarchy   &hierarchy,
              const int          layer,
              const std::int64_t block,
              const bool         are_earlier)
    {
      const auto time = [&](const std::int64_t step) {
        return hierarchy.path.layers[layer].start + double(step) * hierarchy.step(0);
      };
      const double start = time(first_step(hierarchy.scales, 0, layer, block)),
                   end   = time((block + 1) * Scales::stage_block + 1);
      std::vector<PulseTrain> trains;
      for (int l = are_earlier ? hierarchy.layer_before(start) : layer;
           l < layer + int(!are_earlier);
           ++l)
        for (const PulseTrain &train : born_between(hierarchy, l, start, end))
          trains.push_back(train);
      std::stable_sort(trains.begin(), trains.end(), [](const PulseTrain &a, const PulseTrain &b) {
        return a.first.beam < b.first.beam;
      });
      return {std::move(trains), hierarchy.material, hierarchy.scales.merge_length};
    }

    /// In σ². Beyond 18 lies 1e-4 of a pulse's flux, which is less than the quadrature's error. In
    /// a part that is thinner than a cell, though, the platform drains the heat before it has
    /// spread far, and the tail is all that warms a wall.
    double
    squared_flux_reach(const Hierarchy &hierarchy, const int layer)
    {
      const bool is_thin = hierarchy.built(layer)->depth() < hierarchy.resolution(0);
      return (is_thin ? 24 : 18) + 2 * std::log(std::max(0.01 / hierarchy.scales.accuracy, 1.));
    }

    /// The states of the @p parent's leg that a child's leg spans, with a column for each.
    ///
    /// After a sharp load the stiffest modes alternate from step to step, which would shake the
    /// child's boundary. A sixteenth of the fourth difference takes that out. The first state stays
    /// as it is, since the child starts with its heat.
    Dense<float>
    states_around(const Leg &child, const Leg &parent)
    {
      const int first = int(parents_step(child.first) - parent.first),
                last  = int(parents_step(child.past - 1) + 1 - parent.first),
                count = int(parent.states.rows());
      Dense<float> columns(parent.states.columns(), last - first + 1);
      for (int n = first; n <= last; ++n)
        {
          const bool         is_kept = n == first || count < 5;
          const int          middle  = is_kept ? n : std::clamp(n, 2, count - 3);
          const float        weight  = (n - middle) % 2 == 0 ? 0.0625F : -0.0625F;
          const float *const state = parent.states[n], *const mid = parent.states[middle];
          const auto stride = std::ptrdiff_t(parent.states.stride());
          for (std::ptrdiff_t i = 0; i < std::ptrdiff_t(columns.rows()); ++i)
            columns[i][n - first] =
              is_kept ? state[i] :
                        state[i] - weight * (mid[i - 2 * stride] + mid[i + 2 * stride] -
                                             4 * (mid[i - stride] + mid[i + stride]) + 6 * mid[i]);
        }
      return columns;
    }

    /// The largest difference from the @p platform's rise at the end of a leg. The coefficients of
    /// cut functions would not tell.
    double
    highest_value(const Leg &leg, const BuiltPart &built, const double platform)
    {
      const Layout &layout  = *leg.layout;
      double        highest = 0;
      for (int cell = 0; cell < int(layout.cells().size()); ++cell)
        {
          const auto &[address, prisms] = layout.cells()[cell];
          const Element element         = layout.levels.element(address);
          const Box     box             = layout.levels.parameters(address);
          Vec3 unit = box.unit_of(box.intersection(built.parameters(address.patch)).center());
          if (prisms)
            {
              const Vec3 &corner = prisms->back().loops[0][0];
              unit = element.block().box.unit_of(Vec3{corner.x, corner.y, prisms->back().top});
            }
          NodeValues values;
          for (int a = 0; a < element.n_nodes(); ++a)
            values[a] = leg.states[leg.past - leg.first][layout.nodes(cell)[a]];
          highest = std::max(highest, std::abs(element.unit_field(values, unit).value - platform));
        }
      return highest;
    }
  } // namespace

  Stage::Stage(const Hierarchy                    &hierarchy,
               const int                           layer,
               const std::int64_t                  block,
               std::shared_ptr<const WallDistance> walls)
    : hierarchy(hierarchy)
    , layer(layer)
    , young{pulses_of(hierarchy, layer, block, false),
            hierarchy.material,
            {hierarchy.built(layer)->depth()},
            std::move(walls),
            time_of(first_whole_step(hierarchy.scales, layer, block), 0),
            squared_flux_reach(hierarchy, layer)}
    , earlier(pulses_of(hierarchy, layer, block, true))
    , block(block)
    , built(hierarchy.built(layer))
    , passages(bytes_for_passages)
  {}

  Stage::Stage(const Hierarchy                    &hierarchy,
               const Carrier                      &carrier,
               const int                           layer,
               const std::int64_t                  block,
               std::shared_ptr<const WallDistance> walls,
               const bool                          is_collective)
    : Stage(hierarchy, layer, block, std::move(walls))
  {
    const Carrier::State state =
      carrier.state_at(time_of(first_step(hierarchy.scales, 0, layer, block), 0));
    coarse = std::make_shared<const Passage>(solve({}, block, nullptr, &state, is_collective));
    if (const std::vector<Leg> &legs = coarse->legs; legs.size() > 1)
      covered = highest_value(legs.end()[-2],
                              *hierarchy.built(legs.end()[-2].layer),
                              hierarchy.forcing.platform_rise(time_of(0, 0)));
  }

  Stage::Stage(const Hierarchy &hierarchy, const Carrier::Step &step)
    : hierarchy(hierarchy)
    , layer(step.second.layer)
    , young{{{}, hierarchy.material, 0}, hierarchy.material, {hierarchy.built(layer)->depth()}}
    , earlier({}, hierarchy.material, 0)
    , built(hierarchy.built(layer))
    , passages(0)
  {
    // The means over its thirds give the parabola back.
    const auto &[before, after] = step;
    Passage thirds{{{hierarchy.whole(layer)->layout, layer, 0, 0}},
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
    coarse = std::make_shared<const Passage>(std::move(thirds));
  }

  Stage::PassageId
  Stage::block_at(const int level, const Location &location, const double time) const
  {
    const std::int64_t per_stage = std::int64_t(Scales::stage_block * 4 / Scales::block)
                                   << 2 * (level - 1);
    const double last = std::min(time, hierarchy.end_of_layer(layer));
    return {
      tile_at(hierarchy.levels, hierarchy.scales, *built, level, location),
      std::clamp(std::int64_t((last - time_of(0, level)) / (Scales::block * hierarchy.step(level))),
                 block * per_stage,
                 (block + 1) * per_stage - 1)};
  }

  std::optional<Stage::PassageId>
  Stage::parent_of(const PassageId &child) const
  {
    if (child.tile.level == 1)
      return std::nullopt;
    return PassageId{parent_tile(hierarchy.levels, hierarchy.scales, *built, child.tile),
                     child.number / 4};
  }

  std::optional<Stage::LocalCorrection>
  Stage::spot(const int level, const Location &location, const double time) const
  {
    LocalCorrection found{coarse, {}, {}, -infinity, infinity};
    if (level > 0)
      {
        const PassageId wanted = block_at(level, location, time);
        found                  = {passage(wanted),
                                  {},
                                  {},
                                  time_of(wanted.number * Scales::block, level),
                                  time_of((wanted.number + 1) * Scales::block, level)};
      }

    const auto place = found.passage->layout().locate(location);
    if (!place) // in a sliver that only a coarser grid has kept
      return level > 0 ? spot(level - 1, location, time) : std::nullopt;
    found.place = *place;
    found.means = found.passage->means_at(*place);
    return found;
  }

  std::shared_ptr<const Passage>
  Stage::passage(const PassageId &wanted) const
  {
    return passages.get(
      {Levels::key(wanted.tile), wanted.tile.level, wanted.number},
      [&] {
        const auto parent = parent_of(wanted);
        return solve(
          wanted.tile, wanted.number, (parent ? passage(*parent) : coarse).get(), nullptr, false);
      },
      [](const Passage &made) { return made.bytes(); });
  }

  Passage
  Stage::solve(const Address              &tile,
               const std::int64_t          number,
               const Passage *const        parent,
               const Carrier::State *const state,
               const bool                  is_collective) const
  {
    // One step follows the block, and one of the lead is shown too, for the parabolas at its ends.
    const int          level = tile.level, width = level == 0 ? Scales::stage_block : Scales::block;
    const std::int64_t past  = (number + 1) * width + 1,
                       shown = std::max<std::int64_t>(number * width - 1, 0);

    // A layer appears at the start of the step that holds its time, so that all heat is born
    // inside.
    const auto layer_in = [&](const std::int64_t step) {
      return step >= 0 ? layer : hierarchy.layer_before(time_of(step + 1, level));
    };
    const auto parents_leg = [&](const std::int64_t step) {
      return parent == nullptr ?
               nullptr :
               &*std::find_if(parent->legs.begin(), parent->legs.end(), [&](const Leg &leg) {
                 return leg.past > parents_step(step);
               });
    };

    Passage        made{{}, {time_of(shown, level), hierarchy.step(level), int(past - shown)}, {}};
    const Forcing &forcing = hierarchy.forcing;
    std::vector<float> moments;
    if (state != nullptr &&
        !starts_before_run(time_of(first_step(hierarchy.scales, 0, layer, number), 0),
                           hierarchy.step(0)))
      moments = state->moments;
    std::shared_ptr<const Layout> before =
      state != nullptr ? hierarchy.whole(state->layer)->layout : nullptr;
    for (std::int64_t step = first_step(hierarchy.scales, level, layer, number); step < past;)
      {
        const Leg *const above = parents_leg(step);
        const int        top   = layer_in(step);
        const auto window = level == 0 ? hierarchy.whole(top) : hierarchy.window(tile, layer, top);
        Leg       &leg    = made.legs.emplace_back(Leg{window->layout, top, step, step});
        while (step < past && layer_in(step) == top && parents_leg(step) == above)
          leg.past = ++step;

        Marcher marcher(
          *window, hierarchy.theta(level, top), hierarchy.scaled(hierarchy.step(level), level));
        if (above != nullptr)
          marcher.inherit(
            hierarchy.prolongation(tile, layer, *window, *above->layout, above->layer)
              ->times(states_around(leg, *above)),
            int(leg.first - 4 * parents_step(leg.first)));
        const StepGrid steps{
          time_of(leg.first, level), hierarchy.step(level), int(leg.past - leg.first)};
        if (forcing.platform() != nullptr)
          marcher.follow_platform(platform_rises(forcing, steps));

        // Between legs, moments count from the platform's temperature, which a new layer has.
        if (layer == 0 && leg.first == 0 && forcing.initial)
          marcher.start_with(raised(hierarchy.forcing_loads.initial_moments(*window, *built).first,
                                    *window,
                                    forcing.platform_rise(0)));
        else if (before)
          {
            moments.resize(Blocks::padded(before->n_free()));
            marcher.start_with(raised(moments_under_new_layer(moments, *before, *leg.layout),
                                      *window,
                                      forcing.platform_rise(steps.start)));
          }
        else
          marcher.start_as_parent();

        if (step == past)
          made.means.reset(leg.layout->n_nodes(), made.shown.count);
        marcher.march(loads(*window, leg, steps, is_collective), leg, made.means);
        if (step < past)
          {
            moments =
              raised(marcher.moments(), *window, -forcing.platform_rise(steps.time(steps.count)));
            before = leg.layout;
          }
      }
    ++count;
    return made;
  }

  Dense<float>
  Stage::loads(const Window   &window,
               const Leg      &leg,
               const StepGrid &steps,
               const bool      is_collective) const
  {
    Dense<float> sum =
      leg.first >= 0 ? wall_loads(window, young, steps, is_collective) : birth_loads(leg, steps);
    if (hierarchy.forcing.is_default())
      return sum;
    const auto part = hierarchy.built(leg.layer);
    hierarchy.forcing_loads.add(window, *part, steps, sum);

    // A lead that begins before time 0 gets the initial heat then, all at once.
    if (const double zero = -steps.start / steps.length - rounding_of_step;
        hierarchy.forcing.initial && starts_before_run(steps.start, steps.length) &&
        zero < steps.count)
      {
        const std::vector<float> heat =
          hierarchy.forcing_loads.initial_moments(window, *part).first;
        const auto step = std::size_t(zero);
        for (int node = 0; node < leg.layout->n_free(); ++node)
          {
            sum[2 * step][node] += heat[node];
            sum[2 * step + 1][node] += float(2 * (zero - double(step)) - 1) * heat[node];
          }
      }
    return sum;
  }

  Dense<float>
  Stage::birth_loads(const Leg &leg, const StepGrid &steps) const
  {
    const int    level = leg.layout->level;
    Dense<float> births(2 * std::size_t(steps.count), leg.layout->n_free());
    for (std::size_t step = 0; int(step) < steps.count && !earlier.trains().empty(); ++step)
      {
        const double start = time_of(leg.first + std::int64_t(step), level),
                     end   = time_of(leg.first + std::int64_t(step) + 1, level);
        load_births(hierarchy,
                    *leg.layout,
                    start,
                    end,
                    infinity,
                    [&](const int node, const double load, const double time) {
                      if (node >= leg.layout->n_free())
                        return;
                      births[2 * step][node] += float(load);
                      births[2 * step + 1][node] +=
                        float(load * (2 * (time - start) / steps.length - 1));
                    });
      }
    return births;
  }
} // namespace saiga
