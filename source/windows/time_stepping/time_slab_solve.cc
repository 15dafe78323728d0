// How a TimeSlab solves one window: its intervals, their start, and their loads.
#include <saiga/windows/nonlinear/nonlinear_term.h>
#include <saiga/windows/time_stepping/time_slab.h>

namespace saiga
{
  namespace
  {
    /// Times that differ by this share of a step are the same.
    constexpr double rounding_of_step = 1e-4;

    bool
    starts_before_run(const double start, const double step)
    {
      return start < -rounding_of_step * step;
    }

    /// The platform's rise at the ends of the @p steps. Each is a mean over a step around it, so
    /// that the straight lines between them put a jump at its right time on average.
    std::vector<double>
    platform_rises(const Forcing &forcing, const StepGrid &steps)
    {
      const double        half = steps.length / 2, first = forcing.platform_rise(0);
      std::vector<double> rises(steps.count + 1, first);
      for (int step = 0; step <= steps.count; ++step)
        if (const double time = steps.time(step); time > half)
          {
            rises[step] = forcing.mean_platform_rise(time - half, steps.length);
            // The rise at time 0 is no mean, so the next makes up for a bend just after it.
            if (time < 3 * half)
              rises[step] += (forcing.mean_platform_rise(0, half) - first -
                              (rises[step] - first) * half / 2 / time) /
                             2;
          }
      return rises;
    }

    /// The @p moments of a field in a @p window, once it is warmer by a @p rise everywhere.
    std::vector<float>
    raised(std::vector<float> moments, const Window &window, const double rise)
    {
      for (std::size_t node = 0; rise != 0 && node < moments.size(); ++node)
        moments[node] += float(rise * window.volumes[node]);
      return moments;
    }

    /// The step of the level above that holds a @p step.
    std::int64_t
    parents_step(const std::int64_t step)
    {
      return step >= 0 ? step / 4 : -((3 - step) / 4);
    }

    /// The states of the @p parent's interval that a child's interval spans, with a column for
    /// each.
    ///
    /// After a sharp load the stiffest modes alternate from step to step, which would shake the
    /// child's boundary. A sixteenth of the fourth difference takes that out. The first state stays
    /// as it is, since the child starts with its heat.
    Dense<float>
    states_around(const LayerInterval &child, const LayerInterval &parent)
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
  } // namespace

  LocalSolution
  TimeSlab::solve(const Address                   &tile,
                  const std::int64_t               number,
                  const CoarseSolver::State *const state) const
  {
    // One step follows the block, and one of the spin-up is shown too, for the parabolas at its
    // ends.
    const int          level = tile.level, width = level == 0 ? Scales::slab_block : Scales::block;
    const std::int64_t past  = (number + 1) * width + 1,
                       shown = std::max<std::int64_t>(number * width - 1, 0);

    // The parent of level 1 is the whole part. That is still null while level 0 is solved.
    const auto parent =
      level > 1 ? solution(hierarchy.tiles(*built).parent(tile), number / 4) : coarse;

    // A layer appears at the start of the step that holds its time, so that all heat is born
    // inside.
    const auto layer_in = [&](const std::int64_t step) {
      return step >= 0 ? layer : hierarchy.layer_before(time_of(step + 1, level));
    };
    const auto parents_interval = [&](const std::int64_t step) {
      return parent == nullptr ? nullptr :
                                 &*std::find_if(parent->intervals.begin(),
                                                parent->intervals.end(),
                                                [&](const LayerInterval &interval) {
                                                  return interval.past > parents_step(step);
                                                });
    };

    // A layer appears up to a step of the parent too early there, and has taken some of the heat
    // below. So a window that would start then, or soon after, starts before it.
    std::int64_t first = hierarchy.scales.first_step(level, layer, number);
    for (std::size_t l = parent != nullptr ? parent->intervals.size() - 1 : 0; l > 0; --l)
      if (const LayerInterval &interval = parent->intervals[l];
          interval.layer < layer && interval.layer != parent->intervals[l - 1].layer &&
          first >= 4 * interval.first && first < 4 * (interval.first + 2))
        first = 4 * (interval.first - 1);

    LocalSolution  made{{}, {time_of(shown, level), hierarchy.step(level), int(past - shown)}, {}};
    const Forcing &forcing = hierarchy.forcing;
    std::vector<float> moments;
    if (state != nullptr &&
        !starts_before_run(time_of(hierarchy.scales.first_step(0, layer, number), 0),
                           hierarchy.step(0)))
      moments = state->moments;
    std::shared_ptr<const WindowDoFs> before =
      state != nullptr ? hierarchy.whole_layout(state->layer) : nullptr;
    for (std::int64_t step = first; step < past;)
      {
        const LayerInterval *const above = parents_interval(step);
        const int                  top   = layer_in(step);
        const auto                 window =
          level == 0 ? hierarchy.whole(top, is_collective) : hierarchy.window(tile, layer, top);
        LayerInterval &interval =
          made.intervals.emplace_back(LayerInterval{window->layout, top, step, step});
        while (step < past && layer_in(step) == top && parents_interval(step) == above)
          interval.past = ++step;

        const StepGrid               steps{time_of(interval.first, level),
                             hierarchy.step(level),
                             int(interval.past - interval.first)};
        std::optional<NonlinearTerm> nonlinear;
        if (hierarchy.nonlinear)
          nonlinear.emplace(hierarchy, *window);
        if (nonlinear && interval.first >= 0)
          nonlinear->follow(young, steps, hierarchy.smoothing(level, top));

        // On a level that is far coarser than the pool, the beam crosses several cells in a step.
        const bool is_rushed = interval.first >= 0 && !young.pulses.trains.empty() &&
                               hierarchy.nonlinear.excess && level + 1 < hierarchy.pool_level;

        ThetaScheme scheme(*window,
                           hierarchy.theta(level, top),
                           hierarchy.scaled(hierarchy.step(level), level),
                           nonlinear ? &*nonlinear : nullptr,
                           is_rushed ? 3 : 1);
        if (above != nullptr)
          scheme.inherit(hierarchy.prolongation(tile, layer, *window, *above->layout, above->layer)
                           ->times(states_around(interval, *above)),
                         int(interval.first - 4 * parents_step(interval.first)));
        if (forcing.platform() != nullptr)
          scheme.follow_platform(platform_rises(forcing, steps));

        // Between intervals, moments count from the platform's temperature, which a new layer has.
        if (layer == 0 && interval.first == 0 && forcing.initial)
          scheme.start_with(raised(hierarchy.forcing_loads.initial_moments(*window).first,
                                   *window,
                                   forcing.platform_enthalpy(0)),
                            0);
        else if (before)
          {
            moments.resize(Blocks::padded(before->n_free()));
            scheme.start_with(raised(moments_under_new_layer(moments, *before, *interval.layout),
                                     *window,
                                     forcing.platform_enthalpy(steps.start)),
                              steps.start);
          }
        else
          {
            // The window takes over the excess that its parent saw, or it would gain energy.
            if (nonlinear && interval.first > 0)
              nonlinear->set_young(steps.start, hierarchy.smoothing(level - 1, top));
            scheme.start_as_parent();
          }

        if (step == past)
          made.means.reset(interval.layout->n_nodes(), made.shown.count);
        scheme.march(steps, loads(*window, interval, steps), interval, made.means);
        if (step < past)
          {
            moments = raised(
              scheme.moments(), *window, -forcing.platform_enthalpy(steps.time(steps.count)));
            before = interval.layout;
          }
      }
    ++n_solutions;
    return made;
  }

  Dense<float>
  TimeSlab::loads(const Window &window, const LayerInterval &interval, const StepGrid &steps) const
  {
    Dense<float> sum =
      interval.first >= 0 && !is_late ?
        wall_loads(window, young, steps, is_collective && interval.layout->level == 0) :
        source_loads(interval, steps);
    if (hierarchy.forcing.is_default())
      return sum;

    hierarchy.forcing_loads.add(window, steps, sum);

    // A spin-up that begins before time 0 gets the initial heat then, all at once.
    if (const double zero = -steps.start / steps.length - rounding_of_step;
        hierarchy.forcing.initial && starts_before_run(steps.start, steps.length) &&
        zero < steps.count)
      {
        const std::vector<float> heat = hierarchy.forcing_loads.initial_moments(window).first;
        const auto               step = std::size_t(zero);
        for (int node = 0; node < interval.layout->n_free(); ++node)
          {
            sum[2 * step][node] += heat[node];
            sum[2 * step + 1][node] += float(2 * (zero - double(step)) - 1) * heat[node];
          }
      }
    return sum;
  }

  Dense<float>
  TimeSlab::source_loads(const LayerInterval &interval, const StepGrid &steps) const
  {
    const int    level = interval.layout->level;
    Dense<float> births(2 * std::size_t(steps.count), interval.layout->n_free());
    for (std::size_t step = 0; int(step) < steps.count && !earlier.trains.empty(); ++step)
      {
        const double start = time_of(interval.first + std::int64_t(step), level),
                     end   = time_of(interval.first + std::int64_t(step) + 1, level);
        const auto add     = [&](const int node, const double load, const double time) {
          if (node >= interval.layout->n_free())
            return;
          births[2 * step][node] += float(load);
          births[2 * step + 1][node] += float(load * (2 * (time - start) / steps.length - 1));
        };
        load_sources(hierarchy, *interval.layout, start, end, hierarchy.end_of_layer(layer), add);
      }
    return births;
  }
} // namespace saiga
