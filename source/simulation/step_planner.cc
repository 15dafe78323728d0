#include <saiga/base/tolerances.h>
#include <saiga/simulation/step_planner.h>

namespace saiga
{
  namespace
  {
    // At an accuracy of 1 %: a step may take this share of d²/4α, the time that heat needs to
    // reach a wall at the distance d, and this share of the time since the beam was there.
    constexpr double share_of_arrival = 0.16, share_of_age = 0.25, share_of_age_if_steady = 1. / 3;

    /// The pulses of one step are not merged, so their number is bounded.
    constexpr double most_pulses = 256;

    /// A pulse's flank lies on a wall if its slope there is above this share of its peak per σ,
    /// which holds from 0.1 to 2.5 σ.
    constexpr double steep_flank = 0.1;

    /// A continuous beam is looked at each time that it has moved by its σ, at the least.
    Laser
    sampled_laser(const Case &setup, const PulseTrains &trains)
    {
      Laser laser = setup.laser;
      if (laser.is_continuous && setup.discretization.steps_per_pulse == 0)
        for (const double longest = setup.least_spot_radius() / 2 / trains.top_speed();
             laser.pulse_interval > longest;)
          laser.pulse_interval /= 2;
      return laser;
    }
  } // namespace

  StepPlanner::StepPlanner(const LayerPlan &plan)
    : setup(plan.problem.setup)
    , plan(plan)
    , laser(sampled_laser(setup, plan.problem.trains))
    , pulses(setup.path, laser, setup.path.layers[plan.layer].start)
    , start(setup.path.layers[plan.layer].start)
    , end(setup.end_of_layer(plan.layer))
    , longest_lit(std::min(plan.longest_lit_step, most_pulses * setup.laser.pulse_interval))
    , fineness(Tolerances(setup.discretization.accuracy).step_factor)
  {
    const int    layer = plan.layer;
    const double alpha = setup.material.diffusivity(), top = setup.path.layers[layer].top;
    settling_time = setup.forcing.fixes_temperature(boundary_ids::bottom) ?
                      4 * std::pow(top - setup.part->bottom(), 2) / (pi * pi * alpha) :
                      infinity;
    // Pulses that lie far apart in time need steps between them.
    shortest = laser.pulse_interval / std::max(setup.discretization.steps_per_pulse, 1);
    while (setup.discretization.steps_per_pulse == 0 &&
           shortest > fineness * std::pow(setup.least_spot_radius(), 2) / (2 * alpha))
      shortest /= 2;
    unit = setup.discretization.steps_per_pulse == 0 && fineness < 2 ? shortest / 4 : shortest;
    // The heat below a new layer arrives at its top as abruptly as that of a flash.
    if (layer > 0)
      past.push_back({start,
                      std::max(unit,
                               fineness * share_of_arrival / 3 *
                                 std::pow(top - setup.path.layers[layer - 1].top, 2) / (4 * alpha)),
                      share_of_age});
  }

  StepPlanner::StepLimit
  StepPlanner::limit_of(const Pulse &pulse) const
  {
    // A pulse whose flank lies on a wall makes the flux there jump. One centred on it does not.
    const Outline &rim = plan.part->rim();
    const double   sigmas =
      2 * rim.nearest_edge(pulse.position, 2 * pulse.spot_radius).distance / pulse.spot_radius;
    if (sigmas * std::exp(-sigmas * sigmas / 2) > steep_flank)
      return {pulse.time, unit, share_of_age_if_steady};

    // The heat of a flash, or of a beam that rushes past, arrives more abruptly than that of a
    // beam that lingers.
    const double distance = plan.survey.distance_to_wall(pulse.position),
                 arrival  = distance * distance / (4 * setup.material.diffusivity());
    const double stay =
      std::min(pulse.stretch_duration, 2 * distance / std::max(pulse.speed, 1e-30));
    return {
      pulse.time,
      std::max(shortest,
               std::min(longest_lit,
                        fineness * share_of_arrival * std::clamp(stay, arrival / 3, arrival))),
      pulse.stretch_duration > arrival ? share_of_age_if_steady : share_of_age};
  }

  double
  StepPlanner::longest_step(const double time)
  {
    // A later bound that is as strict makes an earlier one needless.
    const auto remember = [&](const StepLimit &bound) {
      while (!past.empty() && past.back().step >= bound.step && past.back().growth >= bound.growth)
        past.pop_back();
      past.push_back(bound);
    };
    for (; !coming.empty() && coming.front().time <= time + time_slack(time); coming.pop_front())
      remember(coming.front());
    while (pulses.next_time() <= time + time_slack(time))
      remember(limit_of(pulses.take()));

    // Once the part has settled, only its slowest modes are left, and they merely decay.
    const auto allowed_by = [&](const StepLimit &bound) {
      const double age = time - bound.time;
      return std::max(bound.step,
                      age > 8 * settling_time ? 4 * age : fineness * bound.growth * age);
    };
    while (past.size() > 1 && allowed_by(past[0]) >= allowed_by(past[1]) &&
           allowed_by(past[0]) > past[0].step && past[0].growth >= past[1].growth)
      past.pop_front();
    // The last step may be a little longer than a bound allows, which spares a sliver after it.
    constexpr double stretch = 1.05;
    double           longest = end - time, stretched = longest;
    const auto       limit = [&](const double wait, const double step) {
      longest   = std::min(longest, wait + step);
      stretched = std::min(stretched, wait + stretch * step);
    };
    limit(0, std::max(unit, setup.forcing.longest_step(time, time)));
    for (const StepLimit &bound : past)
      limit(0, allowed_by(bound));
    for (std::size_t next = 0; next < coming.size() || pulses.next_time() < time + stretched;
         ++next)
      {
        if (next == coming.size())
          coming.push_back(limit_of(pulses.take()));
        // A step that is mostly a pause must end before the pulse, or it smears the pulse over it.
        const double wait = coming[next].time - time;
        limit(wait, wait < 4 * coming[next].step ? coming[next].step : 0);
      }
    return stretched == end - time ? stretched : longest;
  }

  TimeStep
  StepPlanner::step_from(const double time)
  {
    const double rest    = end - time,
                 longest = setup.discretization.steps_per_pulse == 0 ? longest_step(time) : unit;

    // Each size of step costs a factorization. Long steps are too few to repay that, so they skip
    // every other size.
    double step = unit;
    while (step * (step < longest_lit ? 2 : 4) <= longest * (1 + 1e-9))
      step *= step < longest_lit ? 2 : 4;
    if (std::abs(rest - step) > 1e-6 * unit + time_slack(end) &&
        rest <= std::max(1.05 * unit, longest))
      step = rest;

    // Crank-Nicolson would let a new layer's cold edge ring, and a jump in the conditions, and any
    // mode on a very long step.
    const bool damps = (plan.layer > 0 && time == start) || step > settling_time ||
                       setup.forcing.has_jump(time - step, time + step);
    double next = time + step;
    if (const double ticks = (next - start) / unit; std::abs(ticks - std::round(ticks)) < 1e-3)
      next = start + std::round(ticks) * unit; // so that rounding does not add up
    return {time,
            step == rest || end - next < 1e-3 * unit + time_slack(end) ? end : next,
            step,
            damps ? 1 : setup.discretization.theta};
  }
} // namespace saiga
