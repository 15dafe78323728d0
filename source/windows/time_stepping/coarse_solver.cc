#include <saiga/correction/solution.h>
#include <saiga/windows/nonlinear/nonlinear_term.h>
#include <saiga/windows/time_stepping/coarse_solver.h>

namespace saiga
{
  namespace
  {
    /// Times that differ by this share of the shortest step are the same.
    constexpr double rounding_of_step = 1e-4;

    /// Within this share of H²/α, less than 1e-6 of new heat reaches a platform at the depth H.
    constexpr double share_before_platform = 0.02;

    /// Takes the nodes of a @p state on some @p levels into their order by place, or @p back.
    CoarseSolver::State
    reordered(const CoarseSolver::State &state, const Hierarchy &levels, const bool back)
    {
      const auto              layout = levels.whole_layout(state.layer);
      const std::vector<int> &nodes  = layout->by_place;
      CoarseSolver::State     result = state;
      for (const auto field : {&CoarseSolver::State::moments, &CoarseSolver::State::values})
        for (std::size_t i = 0; i < nodes.size() && !(state.*field).empty(); ++i)
          (result.*field).at(back ? nodes[i] : i) = (state.*field).at(back ? i : nodes[i]);
      return result;
    }
  } // namespace

  CoarseSolver::CoarseSolver(const Hierarchy &hierarchy)
    : hierarchy(hierarchy)
    , scheme(hierarchy, true)
    , states{scheme.start()}
  {}

  CoarseSolver::Step
  CoarseSolver::step_at(const double time)
  {
    while (states.size() < 2 || states.back().time <= time + time_slack(time))
      if (ahead.empty())
        states.push_back(scheme.next(states.back(), infinity));
      else
        {
          states.push_back(std::move(ahead.front()));
          ahead.pop_front();
        }
    const auto end =
      std::partition_point(states.begin() + 1, states.end(), [&](const State &state) {
        return state.time <= time + time_slack(time);
      });
    return {end[-1], *end};
  }

  void
  CoarseSolver::march_ahead(double end, const std::atomic<bool> &is_stopped)
  {
    // A state has three vectors.
    constexpr double most_bytes = 100e6, bytes_per_node = 3 * sizeof(float);

    // The hierarchy keeps level 0 for few layers.
    end = std::min(end, hierarchy.end_of_layer(states.back().layer + 1));
    try
      {
        for (const State *last = &(ahead.empty() ? states : ahead).back();
             !is_stopped && last->time < end &&
             !hierarchy.is_divided(hierarchy.layer_before(std::nextafter(last->time, infinity))) &&
             bytes_per_node * double(ahead.size() * last->moments.size()) < most_bytes;)
          last = &ahead.emplace_back(scheme.next(*last, infinity));
      }
    catch (const std::exception &) // step_at() meets it again, if the run gets that far
      {}
  }

  CoarseSolver::State
  CoarseSolver::state_at(const double time, const bool is_collective) const
  {
    const double slack = rounding_of_step * hierarchy.step(0);
    const auto   after =
      std::partition_point(states.begin() + 1, states.end(), [&](const State &state) {
        return state.time <= time + slack;
      });
    const State &before = after[-1];
    if (time <= before.time + slack)
      return before;
    if (!after->is_quiet)
      return CoarseScheme(hierarchy, is_collective)
        .advance(scheme.in_next_layer(before), time, time - before.time, infinity);

    State        state = before;
    const double share = (time - before.time) / (after->time - before.time);
    for (std::size_t i = 0; i < state.values.size(); ++i)
      state.values[i] = float(
        Parabola{before.values[i], after->values[i] - before.values[i], after->bend[i]}.at(share));
    const auto window = hierarchy.whole(state.layer, is_collective);
    state.moments.assign(state.values.size(), 0);
    if (hierarchy.nonlinear.excess)
      {
        NonlinearTerm nonlinear(hierarchy, *window);
        nonlinear.base = hierarchy.forcing.platform_rise(time);
        state.moments  = nonlinear.load(state.values, 0);
      }
    window->system->add_mass_product(state.values.data(), state.moments.data());
    return state;
  }

  void
  CoarseSolver::forget_before(const double time)
  {
    while (states.size() > 1 && states[1].time <= time)
      states.pop_front();
  }

  Energy
  CoarseSolver::close(const double end, const double limit) const
  {
    // Later states may hold pulses that fire after the limit.
    auto from = states.begin();
    while (from + 1 != states.end() && from[1].time < limit - hierarchy.step(0))
      ++from;
    State state = *from;
    while (state.time < end - 2 * hierarchy.step(0) &&
           double(scheme.length_from(state.layer, state.tick)) * hierarchy.step(0) <
             end - state.time)
      state = scheme.next(std::move(state), limit);

    // The steps shrink until they can tell what the platform has taken of the last heat.
    const double depth = hierarchy.path.layers[hierarchy.layer_before(end)].top -
                         hierarchy.levels.part().bottom(),
                 shortest = std::min(hierarchy.step(0),
                                     share_before_platform * depth * depth /
                                       hierarchy.material.diffusivity());
    while (state.time < end)
      {
        state               = scheme.in_next_layer(std::move(state));
        const double rest   = end - state.time,
                     target = std::min(rest < 4 * shortest || limit <= 0 ||
                                           !hierarchy.trains.is_lit(state.time - 4 * rest, limit) ?
                                         end :
                                         state.time + rest / 2,
                                       hierarchy.end_of_layer(state.layer)),
                     length = target - state.time;
        state               = scheme.advance(std::move(state), target, length, limit);
      }
    return scheme.energy_of(state);
  }

  CoarseSolver::State
  CoarseSolver::stored(const State &state) const
  {
    return reordered(state, hierarchy, false);
  }

  void
  CoarseSolver::take_over(const State &given, const Hierarchy &other)
  {
    State      state  = reordered(given, other, true);
    const auto theirs = other.whole(state.layer), ours = hierarchy.whole(state.layer, true);
    if (ours->layout->n_nodes() != theirs->layout->n_nodes())
      {
        theirs->system->factor(0)->solve(state.moments.data());
        Dense<float> coarse(theirs->layout->n_nodes(), 1);
        for (int node = 0; node < theirs->layout->n_free(); ++node)
          coarse[node][0] = state.moments[node];
        const Dense<float> fine = prolongation(*ours->layout, *theirs->layout).times(coarse);
        state.values.assign(ours->padded_size(), 0);
        for (int node = 0; node < ours->layout->n_free(); ++node)
          state.values[node] = fine[node][0];
        state.moments = ours->system->moments_of(state.values);
      }
    states = {std::move(state)};
    ahead.clear();
  }

  Json
  CoarseSolver::save() const
  {
    return {{"cell_size", hierarchy.levels.size(0)}, {"state", stored(states.front())}};
  }

  void
  CoarseSolver::restore(const Json &saved)
  {
    states = {reordered(saved.at("state"), hierarchy, true)};
    ahead.clear();
  }
} // namespace saiga
