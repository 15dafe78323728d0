#include <saiga/analytic/gaussians.h>
#include <saiga/correction/solution.h>
#include <saiga/windows/nonlinear/nonlinear_term.h>
#include <saiga/windows/time_stepping/coarse_solver.h>

#include <numeric>

#include "base/require_finite.h"
#include "windows/assembly/moments.h"

namespace saiga
{
  namespace
  {
    /// The diagonal of the SDIRK scheme.
    const double diagonal = 1 - std::sqrt(0.5);

    /// Below this rise, in K, the part counts as cold and its steps cost nothing.
    constexpr float cold = 1e-7F;

    /// As shares of the shortest step: times that differ by the first are the same, and pulses
    /// within the second of a layer's end belong to the next. A rest below the third joins the step
    /// before it, since it would cost a factor of its own.
    constexpr double rounding_of_step = 1e-4, rounding_of_layer = 1e-3, least_rest = 0.01;

    /// Within this share of H²/α, less than 1e-6 of new heat reaches a platform at the depth H.
    constexpr double share_before_platform = 0.02;

    /// The product of @p x with a @p row.
    double
    total(const Dense<float> &row, const std::vector<float> &x)
    {
      double sum = 0;
      for (std::size_t node = 0; node < row.columns(); ++node)
        sum += double(row[0][node]) * x[node];
      return sum;
    }

    /// The heat of a unit moment, in J.
    double
    capacity(const Hierarchy &hierarchy)
    {
      return hierarchy.material.heat_capacity() * std::pow(hierarchy.levels.size(0), 3);
    }

    /// In J: what the part up to a @p layer would hold at the platform's temperature at a @p time.
    double
    platform_heat(const Hierarchy &hierarchy, const int layer, const double time)
    {
      const double rise = hierarchy.forcing.platform_enthalpy(time);
      return rise == 0 ?
               0 :
               hierarchy.material.heat_capacity() * hierarchy.built(layer)->part()->volume() * rise;
    }
  } // namespace

  CoarseSolver::CoarseSolver(const Hierarchy &hierarchy)
    : hierarchy(hierarchy)
    , states(1)
  {
    if (hierarchy.forcing.is_default())
      return;
    const auto [moments, total] = hierarchy.forcing_loads.initial_moments(*hierarchy.whole(0));
    states[0].moments           = moments;
    Account &account            = states[0].account;
    account.added               = capacity(hierarchy) * total + platform_heat(hierarchy, 0, 0);
    account.to_platform =
      capacity(hierarchy) * (total - std::accumulate(moments.begin(), moments.end(), 0.));
  }

  std::int64_t
  CoarseSolver::length_from(const int layer, const std::int64_t tick) const
  {
    const double step = hierarchy.step(0), origin = hierarchy.path.layers[layer].start;
    std::int64_t length = 1;
    for (std::int64_t longer = 4; tick % longer == 0 && tick >= hierarchy.scales.quiet_age * longer;
         longer *= 4)
      {
        const double start = origin + double(tick) * step, span = double(longer) * step;
        if (span > hierarchy.forcing.longest_step(start, start + span) ||
            hierarchy.trains.is_lit(
              origin + double(tick - hierarchy.scales.quiet_age * longer) * step,
              std::min(origin + double(tick + longer + 1) * step,
                       hierarchy.end_of_layer(layer) - rounding_of_layer * step)))
          break;
        length = longer;
      }
    return length;
  }

  CoarseSolver::State
  CoarseSolver::in_next_layer(State state) const
  {
    if (state.time < hierarchy.end_of_layer(state.layer))
      return state;
    const auto before = hierarchy.whole(state.layer);
    state.account.added -= platform_heat(hierarchy, state.layer, state.time);
    while (state.time >= hierarchy.end_of_layer(state.layer))
      ++state.layer;
    state.account.added += platform_heat(hierarchy, state.layer, state.time);
    state.tick = 0;
    state.values.clear();
    state.moments.resize(before->padded_size());
    const double heat = std::accumulate(state.moments.begin(), state.moments.end(), 0.);
    state.moments     = moments_under_new_layer(
      state.moments, *before->layout, *hierarchy.whole(state.layer)->layout);
    // A node is fixed from now on if the layer has joined it to the platform.
    state.account.to_platform +=
      capacity(hierarchy) *
      (heat - std::accumulate(state.moments.begin(), state.moments.end(), 0.));
    return state;
  }

  CoarseSolver::State
  CoarseSolver::next(State state, const double limit) const
  {
    state                    = in_next_layer(std::move(state));
    const std::int64_t ticks = length_from(state.layer, state.tick);
    const double       step = hierarchy.step(0), last = hierarchy.end_of_layer(state.layer);
    state.tick += ticks;
    state.is_quiet =
      ticks > 1 && hierarchy.resolves_forcing(0, state.layer, state.time, state.time);

    const double end  = hierarchy.path.layers[state.layer].start + double(state.tick) * step,
                 rest = last - state.time;
    return end < last - least_rest * step ?
             advance(std::move(state), end, double(ticks) * step, limit) :
             advance(std::move(state), last, rest, limit);
  }

  Dense<float>
  CoarseSolver::forced_loads(const Window &window, State &state, const double end) const
  {
    const Forcing &forcing = hierarchy.forcing;
    const double   length  = end - state.time;
    Dense<float>   loads(2, window.padded_size());
    const double   added =
      capacity(hierarchy) * hierarchy.forcing_loads.add(window, {state.time, length, 1}, loads);

    // As the platform warms, the part falls behind it, as if a sink acted everywhere.
    if (forcing.platform() != nullptr)
      {
        const double first = forcing.platform_enthalpy(state.time),
                     last  = forcing.platform_enthalpy(end),
                     mean  = forcing.mean_platform_rise(state.time, length),
                     lean  = first + last - 2 * (mean + hierarchy.material.excess_of(mean));
        const std::vector<float> &volumes = window.volumes;
        for (std::size_t node = 0; node < volumes.size(); ++node)
          {
            loads[0][node] -= float((last - first) * volumes[node]);
            loads[1][node] -= float(lean * volumes[node]);
          }
      }
    state.account.added += added;
    state.account.to_platform +=
      added - platform_heat(hierarchy, state.layer, end) +
      platform_heat(hierarchy, state.layer, state.time) -
      capacity(hierarchy) * std::accumulate(loads[0], loads[0] + loads.columns(), 0.);
    return loads;
  }

  CoarseSolver::State
  CoarseSolver::advance(State        state,
                        const double end,
                        const double length,
                        const double limit,
                        const int    halvings) const
  {
    // Each halving costs a factor.
    constexpr int most_halvings = 6;

    if (!hierarchy.nonlinear)
      {
        take_step(state, end, length, limit, nullptr);
        return state;
      }

    const auto    window = hierarchy.whole(state.layer);
    NonlinearTerm nonlinear(hierarchy, *window);
    if (State whole = state; take_step(whole, end, length, limit, &nonlinear))
      return whole;
    if (halvings == most_halvings)
      throw nonlinear.failure(state.time);

    const State middle = advance(state, end - length / 2, length / 2, limit, halvings + 1);
    State       last   = advance(middle, end, length / 2, limit, halvings + 1);
    state.values.resize(last.values.size());
    for (std::size_t i = 0; i < last.values.size(); ++i)
      last.bend[i] = 2 * (state.values[i] - 2 * middle.values[i] + last.values[i]);
    return last;
  }

  bool
  CoarseSolver::take_step(State               &state,
                          const double         end,
                          const double         length,
                          const double         limit,
                          NonlinearTerm *const nonlinear) const
  {
    const auto          window = hierarchy.whole(state.layer);
    const int           n      = window->padded_size();
    std::vector<float> &b      = state.moments;
    b.resize(n);
    state.values.resize(n);
    state.bend.assign(n, 0);

    // A pulse is shared between the two ends of the step, so that its mean time stays.
    std::vector<float> late(n);
    double             lost = 0;
    const BornHeat     born = load_sources(hierarchy,
                                       *window->layout,
                                       state.time,
                                       end,
                                       limit,
                                       [&](const int node, const double load, const double time) {
                                         const double share = (time - state.time) / length;
                                         if (node >= window->layout->n_free())
                                           lost += load;
                                         else
                                           {
                                             b[node] += float((1 - share) * load);
                                             late[node] += float(share * load);
                                           }
                                       });

    // The scheme reads the rate of the other loads at the share τ of the step.
    const Dense<float> forced =
      hierarchy.forcing.is_default() ? Dense<float>() : forced_loads(*window, state, end);
    const auto add_forced = [&](const double tau, std::vector<float> &to) {
      for (std::size_t i = 0; i < forced.columns(); ++i)
        to[i] += float(diagonal * (forced[0][i] + 3 * (2 * tau - 1) * forced[1][i]));
    };

    std::vector<float> u(n);
    if (forced.rows() > 0 || hierarchy.nonlinear.has_ambient() ||
        std::any_of(b.begin(), b.end(), [](const float moment) { return std::abs(moment) > cold; }))
      {
        const double scaled = hierarchy.scaled(length, 0), weight = diagonal * scaled;
        const auto   factor = window->system->factor(weight);

        // Solves a stage, which has the share `share` in the step. `values` holds the right-hand
        // side at first. The stage's moments are added to `moments`.
        std::vector<float> assumed;
        const auto         solve_stage = [&](const double        tau,
                                     const double        share,
                                     std::vector<float> &values,
                                     std::vector<float> &moments) {
          add_forced(tau, values);
          if (nonlinear != nullptr)
            {
              nonlinear->base = hierarchy.forcing.platform_rise(state.time + tau * length);
              if (assumed.empty())
                assumed = nonlinear->load(state.values, weight);
              for (int i = 0; i < n; ++i)
                values[i] -= assumed[i];
            }
          factor->solve(values.data());
          if (nonlinear != nullptr)
            {
              if (!nonlinear->settle(*factor, weight, values, assumed))
                return false;
              const std::vector<float> &loss = nonlinear->loss();
              for (int i = 0; i < n; ++i)
                moments[i] += assumed[i] - float(weight) * loss[i];
              state.account.lost += capacity(hierarchy) * share * scaled * nonlinear->total_loss;
              lost += share * scaled *
                      (std::accumulate(loss.begin(), loss.end(), 0.) - nonlinear->total_loss);
            }
          window->system->add_mass_product(values.data(), moments.data());
          return true;
        };

        std::vector<float> inner = b;
        if (!solve_stage(diagonal, 1 - diagonal, inner, u))
          return false;
        for (int i = 0; i < n; ++i)
          u[i] = b[i] + float((1 - diagonal) / diagonal) * (u[i] - b[i]);
        if (!solve_stage(1, diagonal, u, late))
          return false;

        // The scheme's two slopes make a parabola.
        for (int i = 0; i < n; ++i)
          {
            const double change = u[i] - state.values[i],
                         slope  = (inner[i] - state.values[i]) / diagonal;
            state.bend[i]       = float((change - slope) / (2 * diagonal * (1 - diagonal)));
            inner[i]            = float((1 - diagonal) * inner[i] + diagonal * u[i]);
          }
        lost -= scaled * total(window->system->fixed_sums.stiffness, inner);
      }
    else
      lost += std::accumulate(b.begin(), b.end(), 0.);

    require_finite(lost, end); // it is a sum over all nodes

    state.moments = std::move(late);
    state.values  = std::move(u);
    state.time    = end;
    state.account.absorbed += born.absorbed;
    state.account.spilled += born.spilled;
    state.account.to_platform += capacity(hierarchy) * lost;
    state.account.pulses += born.pulses;
    ++state.account.steps;
    return true;
  }

  CoarseSolver::Step
  CoarseSolver::step_at(const double time)
  {
    while (states.size() < 2 || states.back().time <= time + time_slack(time))
      if (ahead.empty())
        states.push_back(next(states.back(), infinity));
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
             bytes_per_node * double(ahead.size() * last->moments.size()) < most_bytes;)
          last = &ahead.emplace_back(next(*last, infinity));
      }
    catch (const std::exception &) // step_at() meets it again, if the run gets that far
      {}
  }

  CoarseSolver::State
  CoarseSolver::state_at(const double time) const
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
      return advance(in_next_layer(before), time, time - before.time, infinity);

    State        state = before;
    const double share = (time - before.time) / (after->time - before.time);
    for (std::size_t i = 0; i < state.values.size(); ++i)
      state.values[i] = float(
        Parabola{before.values[i], after->values[i] - before.values[i], after->bend[i]}.at(share));
    const auto window = hierarchy.whole(state.layer);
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

  std::pair<CoarseSolver::Account, double>
  CoarseSolver::close(const double end, const double limit) const
  {
    // Later states may hold pulses that fire after the limit.
    auto from = states.begin();
    while (from + 1 != states.end() && from[1].time < limit - hierarchy.step(0))
      ++from;
    State state = *from;
    while (state.time < end - 2 * hierarchy.step(0) &&
           double(length_from(state.layer, state.tick)) * hierarchy.step(0) < end - state.time)
      state = next(std::move(state), limit);

    // The steps shrink until they can tell what the platform has taken of the last heat.
    const double depth = hierarchy.path.layers[hierarchy.layer_before(end)].top -
                         hierarchy.levels.part().bottom(),
                 shortest = std::min(hierarchy.step(0),
                                     share_before_platform * depth * depth /
                                       hierarchy.material.diffusivity());
    while (state.time < end)
      {
        state               = in_next_layer(std::move(state));
        const double rest   = end - state.time,
                     target = std::min(rest < 4 * shortest || limit <= 0 ||
                                           !hierarchy.trains.is_lit(state.time - 4 * rest, limit) ?
                                         end :
                                         state.time + rest / 2,
                                       hierarchy.end_of_layer(state.layer)),
                     length = target - state.time;
        state               = advance(std::move(state), target, length, limit);
      }

    // Some heat sits in the supports of the platform's nodes, which were counted as lost.
    const auto         window = hierarchy.whole(state.layer);
    std::vector<float> u      = state.moments;
    window->system->factor(0)->solve(u.data());
    const double near_platform = capacity(hierarchy) * total(window->system->fixed_sums.mass, u);
    state.account.to_platform -= near_platform;
    return {state.account,
            near_platform + platform_heat(hierarchy, state.layer, state.time) +
              capacity(hierarchy) *
                std::accumulate(state.moments.begin(), state.moments.end(), 0.)};
  }

  void
  CoarseSolver::take_over(State state, const Hierarchy &other)
  {
    const auto theirs = other.whole(state.layer), ours = hierarchy.whole(state.layer);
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
        state.moments = moments_of(*ours->system, state.values);
      }
    states = {std::move(state)};
    ahead.clear();
  }

  Json
  CoarseSolver::save() const
  {
    return {{"cell_size", hierarchy.levels.size(0)}, {"state", states.front()}};
  }

  void
  CoarseSolver::restore(const Json &saved)
  {
    states = {saved.at("state").get<State>()};
    ahead.clear();
  }
} // namespace saiga
