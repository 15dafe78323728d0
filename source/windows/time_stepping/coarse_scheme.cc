#include <saiga/windows/nonlinear/nonlinear_term.h>
#include <saiga/windows/time_stepping/coarse_scheme.h>

#include <boost/range/numeric.hpp>

#include <numeric>

#include "base/require_finite.h"

namespace saiga
{
  namespace
  {
    /// The diagonal of the SDIRK scheme.
    const double diagonal = 1 - std::sqrt(0.5);

    /// Below this rise, in K, the part counts as cold and its steps cost nothing.
    constexpr float cold = 1e-7F;

    /// As shares of the shortest step: pulses within the first of a layer's end belong to the next.
    /// A rest below the second joins the step before it, since it would cost a factor of its own.
    constexpr double rounding_of_layer = 1e-3, least_rest = 0.01;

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
               hierarchy.material.heat_capacity() * hierarchy.built(layer)->part->volume() * rise;
    }
  } // namespace

  CoarseScheme::State
  CoarseScheme::start() const
  {
    State state;
    if (hierarchy.forcing.is_default())
      return state;
    double all = 0;
    std::tie(state.moments, all) =
      hierarchy.forcing_loads.initial_moments(*hierarchy.whole(0, is_collective));
    state.account.added       = capacity(hierarchy) * all + platform_heat(hierarchy, 0, 0);
    state.account.to_platform = capacity(hierarchy) * (all - boost::accumulate(state.moments, 0.));
    return state;
  }

  std::int64_t
  CoarseScheme::length_from(const int layer, const std::int64_t tick) const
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

  CoarseScheme::State
  CoarseScheme::in_next_layer(State state) const
  {
    if (state.time < hierarchy.end_of_layer(state.layer))
      return state;
    const auto before = hierarchy.whole_layout(state.layer);
    state.account.added -= platform_heat(hierarchy, state.layer, state.time);
    while (state.time >= hierarchy.end_of_layer(state.layer))
      ++state.layer;
    state.account.added += platform_heat(hierarchy, state.layer, state.time);
    state.tick = 0;
    state.values.clear();
    state.moments.resize(Blocks::padded(before->n_free()));
    const double heat = boost::accumulate(state.moments, 0.);
    state.moments =
      moments_under_new_layer(state.moments, *before, *hierarchy.whole_layout(state.layer));
    // A node is fixed from now on if the layer has joined it to the platform.
    state.account.to_platform +=
      capacity(hierarchy) * (heat - boost::accumulate(state.moments, 0.));
    return state;
  }

  CoarseScheme::State
  CoarseScheme::next(State state, const double limit) const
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
  CoarseScheme::forced_loads(const Window &window, State &state, const double end) const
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
        for (std::size_t node = 0; node < window.volumes.size(); ++node)
          {
            loads[0][node] -= float((last - first) * window.volumes[node]);
            loads[1][node] -= float(lean * window.volumes[node]);
          }
      }
    state.account.added += added;
    state.account.to_platform +=
      added - platform_heat(hierarchy, state.layer, end) +
      platform_heat(hierarchy, state.layer, state.time) -
      capacity(hierarchy) * std::accumulate(loads[0], loads[0] + loads.columns(), 0.);
    return loads;
  }

  CoarseScheme::State
  CoarseScheme::advance(State        state,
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

    const auto    window = hierarchy.whole(state.layer, is_collective);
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
  CoarseScheme::take_step(State               &state,
                          const double         end,
                          const double         length,
                          const double         limit,
                          NonlinearTerm *const nonlinear) const
  {
    const auto          window = hierarchy.whole(state.layer, is_collective);
    const int           n      = window->padded_size();
    std::vector<float> &b      = state.moments;
    b.resize(n);
    state.values.resize(n);
    state.bend.assign(n, 0);

    // A pulse is shared between the two ends of the step, so that its mean time stays.
    std::vector<float> late(n);
    double             lost     = 0;
    const auto         add_born = [&](const int node, const double load, const double time) {
      const double share = (time - state.time) / length;
      if (node >= window->layout->n_free())
        lost += load;
      else
        {
          b[node] += float((1 - share) * load);
          late[node] += float(share * load);
        }
    };
    const Account born = load_sources(hierarchy, *window->layout, state.time, end, limit, add_born);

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
              lost += share * scaled * (boost::accumulate(loss, 0.) - nonlinear->total_loss);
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
      lost += boost::accumulate(b, 0.);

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

  /// Some heat sits in the supports of the platform's nodes, which were counted as lost.
  Energy
  CoarseScheme::energy_of(const State &state) const
  {
    const auto         window = hierarchy.whole(state.layer, is_collective);
    std::vector<float> u      = state.moments;
    window->system->factor(0)->solve(u.data());
    const double near_platform = capacity(hierarchy) * total(window->system->fixed_sums.mass, u);
    const double stored        = near_platform + platform_heat(hierarchy, state.layer, state.time) +
                          capacity(hierarchy) * boost::accumulate(state.moments, 0.);
    const Account &sum = state.account;
    return {
      sum.absorbed, sum.spilled, stored, sum.to_platform - near_platform, sum.added, sum.lost};
  }
} // namespace saiga
