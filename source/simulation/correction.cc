#include <saiga/algebra/band.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/correction/assembly.h>
#include <saiga/correction/data_integrals.h>
#include <saiga/simulation/correction.h>
#include <saiga/simulation/space_domain.h>
#include <saiga/space/element_quadrature.h>
#include <saiga/windows/loads/heat_inside.h>
#include <saiga/windows/loads/wall_load.h>

#include <boost/range/numeric.hpp>

#include "correction/cell_loads.h"

namespace saiga
{
  namespace
  {
    /// The enthalpy over ρc that metal has at the temperature of the bottom below some @p points.
    std::vector<double>
    platform_enthalpies(const Problem                  &problem,
                        const std::vector<VolumePoint> &points,
                        const double                    bottom,
                        const double                    time)
    {
      if (problem.forcing.platform() == nullptr)
        return std::vector<double>(points.size());
      std::vector<Vec3> feet = positions_of(points);
      for (Vec3 &foot : feet)
        foot.z = bottom;
      std::vector<double> rises = problem.forcing.platform()->function.values(feet, time);
      for (double &rise : rises)
        rise += problem.material.excess_of(rise);
      return rises;
    }

    /// The moments on this rank's cells of the temperature that metal appears with at a @p time.
    /// With @p is_initial, that is the initial temperature if there is one.
    std::vector<double>
    new_moments(const Space   &space,
                const Problem &problem,
                const double   time,
                const bool     is_initial)
    {
      const Forcing             &forcing = problem.forcing;
      const Forcing::Term *const term =
        is_initial && forcing.initial ? &*forcing.initial : forcing.platform();
      std::vector<double> moments(space.basis().n_nodes());
      if (term == nullptr)
        return moments;
      add_cell_loads(space, moments, [&](const int cell, NodeValues &loads) {
        const Element            element = space.element(cell);
        const int                n       = data_order(*term, element);
        std::vector<VolumePoint> points  = element.is_simplex() ?
                                             tetrahedra_points(element, n + 1) :
                                             volume_points(space, cell, unit_cube, n);
        add_moments(element,
                    points,
                    term == forcing.platform() ?
                      platform_enthalpies(problem, points, space.part().bottom(), time) :
                      term->function.values(positions_of(points), time),
                    loads);
      });
      return moments;
    }
  } // namespace

  Correction::Correction(std::shared_ptr<const Space>    given,
                         const WallSurvey               &survey,
                         const Problem                  &problem,
                         const SolverSettings           &settings,
                         const SourceSamples::Smoothing &smoothing)
    : space(std::move(given))
    , problem(problem)
    , smoothing(smoothing)
    , domain(domain_of(space, problem))
    , unit_volume(std::pow(domain.dofs->unit, 3))
  {
    const Matrices matrices = assemble(*space, survey, problem.forcing);
    ranks::sum(volumes = matrices.row_sums(matrices.mass));
    ranks::sum(outflows = matrices.row_sums(matrices.stiffness));
    system = make_system(matrices, space->basis().canonical_order(), settings);
    state  = {std::vector<double>(volumes.size()), std::vector<double>(volumes.size())};
    if (!problem.nonlinear)
      return;
    for (const double volume : volumes)
      domain.volumes.push_back(float(volume / unit_volume));
    nonlinear.emplace(problem, domain);
  }

  std::vector<float>
  Correction::rounded(const std::vector<double> &change) const
  {
    std::vector<float> values(Blocks::padded(space->n_dofs()));
    for (std::size_t i = 0; i < state.values.size(); ++i)
      values[i] = float(state.values[i] + (change.empty() ? 0 : change[i]));
    return values;
  }

  void
  Correction::solve_moments(const std::vector<double> &node_loads)
  {
    std::vector<double> loads(space->n_dofs());
    space->distribute(node_loads, loads);
    state = {std::vector<double>(volumes.size()), std::vector<double>(volumes.size())};
    ranks::sum(loads);
    system->solve_mass(loads, state.values);
  }

  void
  Correction::solve_enthalpy(const std::vector<double> &node_loads)
  {
    solve_moments(node_loads);
    if (!problem.nonlinear.excess)
      return;

    // Whatever does not settle now, the first step makes up for.
    std::vector<float> values = rounded();
    state.excess.assign(values.size(), 0);
    static_cast<void>(nonlinear->settle(
      system->as_factor(space->n_dofs(), 0, unit_volume), 0, values, state.excess));
    std::copy_n(values.begin(), state.values.size(), state.values.begin());
  }

  void
  Correction::project(const Field &old, const Gaussians &fields)
  {
    std::vector<double> node_loads(space->basis().n_nodes());
    add_transfer_load(*space, old, fields, nullptr, node_loads);
    solve_moments(node_loads);
  }

  double
  Correction::cover(const Field &old, const Gaussians &fields, const double time)
  {
    std::vector<double> node_loads = new_moments(*space, problem, time, false);
    const double        added      = boost::accumulate(node_loads, 0.) -
                         boost::accumulate(new_moments(*old.space, problem, time, false), 0.);
    add_transfer_load(
      *space,
      old,
      fields,
      [&](const std::vector<VolumePoint> &points, std::vector<double> &values) {
        const std::vector<double> base =
          platform_enthalpies(problem, points, space->part().bottom(), time);
        for (std::size_t q = 0; q < points.size(); ++q)
          values[q] += problem.material.excess_of(values[q]) - base[q];
      },
      node_loads);
    solve_enthalpy(node_loads);
    return problem.material.heat_capacity() * ranks::sum(added);
  }

  double
  Correction::start()
  {
    if (!problem.forcing.initial && problem.forcing.platform() == nullptr)
      return 0;
    const std::vector<double> node_loads = new_moments(*space, problem, 0, true);
    solve_enthalpy(node_loads);
    return problem.material.heat_capacity() * ranks::sum(boost::accumulate(node_loads, 0.));
  }

  std::vector<Solution>
  Correction::advance(const std::vector<TimeStep> &steps, const RecentSources &young)
  {
    if (steps[0].length == 0)
      {
        const std::vector<double> zeros(space->n_dofs());
        return {{space, steps[0], state.values, zeros, zeros}};
      }

    std::vector<Solution> solutions;
    for (std::size_t first = 0; first < steps.size(); first += batch_size)
      {
        StepGrid batch{steps[first].start,
                       infinity,
                       int(std::min(batch_size, steps.size() - first)),
                       {steps[first].start}};
        for (int s = 0; s < batch.count; ++s)
          {
            batch.uneven.push_back(steps[first + s].end);
            batch.length = std::min(batch.length, batch.length_of(s));
          }
        if (nonlinear)
          {
            nonlinear->follow(young, batch, smoothing);

            // Half of a pulse that fires as T̃ begins has set in by then, but had no excess before.
            if (state.excess.empty() && batch.start <= young.since)
              state.excess = nonlinear->load(rounded(), 0);
            nonlinear->set_young(batch.start);
            const std::vector<float> excess = nonlinear->load(rounded(), 0); // and the loss
            if (state.excess.empty())
              state.excess = excess;
          }
        const Dense<float> loads = wall_loads(domain, young, batch, true);
        for (std::size_t s = 0; int(s) < batch.count; ++s)
          solutions.push_back(take_step(steps[first + s], loads[2 * s]));
      }
    return solutions;
  }

  /// The θ-scheme: (M + θ Δt α K) (u₁ - u₀) = ∫ f dt - Δt α K u₀.
  Solution
  Correction::take_step(const TimeStep &step, const float *const analytic)
  {
    const double dt = step.length, theta = step.theta, alpha = problem.material.diffusivity(),
                 capacity = problem.material.heat_capacity();
    const int n_nodes     = domain.dofs->n_nodes();

    // What the data loads beyond the heat that it adds, it takes from the platform.
    std::vector<double> node_loads(analytic, analytic + n_nodes), right(space->n_dofs());
    double              added = 0, outflow = analytic[n_nodes];
    if (!problem.forcing.is_default())
      {
        Dense<double> data(2, n_nodes);
        outflow += added = problem.forcing_loads.add(domain, {step.start, dt, 1}, data);
        for (int node = 0; node < n_nodes; ++node)
          {
            // The scheme needs the data at θ, or a long step would lag behind it. That is read off
            // the straight line that fits the data best.
            const double load = data[0][node] + 3 * (2 * theta - 1) * data[1][node];
            node_loads[node] += load;
            outflow -= load;
          }
      }
    std::vector<double> flow;
    side_by_side([&] { flow = system->stiffness_times(state.values); },
                 [&] { space->distribute(node_loads, right); });

    std::vector<double> change(right.size());
    for (std::size_t i = 0; i < right.size(); ++i)
      {
        right[i]  = unit_volume * right[i] - dt * alpha * flow[i];
        change[i] = dt * state.rate[i];
      }
    Solution solution{space, step, state.values, {}, {}};
    if (nonlinear)
      solution.lost = solve_nonlinear(step, std::move(right), change);
    else
      system->solve(theta * dt * alpha, right, change);

    // The rates of this step and the last give a parabola for the times in between.
    const double bend_factor =
      state.last_step > 0 && theta < 1 ? dt * dt / (dt + state.last_step) : 0;
    std::vector<double> bend(change.size());
    double              flux = 0;
    for (std::size_t i = 0; i < change.size(); ++i)
      {
        bend[i]       = bend_factor * (change[i] / dt - state.rate[i]);
        state.rate[i] = change[i] / dt;
        flux += outflows[i] * (state.values[i] + theta * change[i]);
        state.values[i] += change[i];
      }
    state.last_step      = dt;
    solution.change      = std::move(change);
    solution.bend        = std::move(bend);
    solution.to_platform = capacity * (unit_volume * outflow + alpha * dt * flux);
    solution.added       = capacity * unit_volume * added;
    solution.forcing     = &problem.forcing;
    return solution;
  }

  /// The right-hand side gains n₀ - n₁ - Δt ((1 - θ) r₀ + θ r₁).
  double
  Correction::solve_nonlinear(const TimeStep      &step,
                              std::vector<double>  right,
                              std::vector<double> &change)
  {
    // T̂ is guessed to go on with this share of its last rate. All of it would overshoot where the
    // beam has just passed.
    constexpr double inertia = 0.7;

    const double s      = step.theta * step.length * problem.material.diffusivity(),
                 length = s / step.theta / std::pow(domain.dofs->unit, 2),
                 late = step.theta * length, early = length - late,
                 first_total            = nonlinear->total_loss;
    const std::vector<float> first_loss = nonlinear->loss();

    for (double &guess : change)
      guess *= inertia;
    nonlinear->set_young(step.end);
    std::vector<float> assumed = nonlinear->load(rounded(change), late);
    for (std::size_t i = 0; i < right.size(); ++i)
      right[i] += unit_volume * (double(state.excess[i]) - early * first_loss[i] - assumed[i]);
    system->solve(s, right, change);

    const std::vector<float> guessed = rounded(change);
    std::vector<float>       values  = guessed;
    if (!nonlinear->settle(
          system->as_factor(space->n_dofs(), s, unit_volume), late, values, assumed))
      throw nonlinear->failure(step.end);
    for (std::size_t i = 0; i < change.size(); ++i)
      change[i] += double(values[i]) - guessed[i];
    for (std::size_t i = 0; i < assumed.size(); ++i)
      state.excess[i] = assumed[i] - float(late) * nonlinear->loss()[i];
    return problem.material.heat_capacity() * unit_volume *
           (early * first_total + late * nonlinear->total_loss);
  }

  Field
  Correction::field() const
  {
    return {space, state.values};
  }

  Json
  Correction::save() const
  {
    const std::vector<int> order    = space->basis().canonical_order();
    const auto             in_order = [&](const auto &vector) {
      Json sorted = Json::array();
      for (std::size_t i = 0; i < order.size() && !vector.empty(); ++i)
        sorted.push_back(vector[order[i]]);
      return sorted;
    };
    return {{"values", in_order(state.values)},
            {"rate", in_order(state.rate)},
            {"last_step", state.last_step},
            {"excess", in_order(state.excess)}};
  }

  void
  Correction::restore(const Json &saved)
  {
    const std::vector<int> order = space->basis().canonical_order();
    const auto             read  = [&](const char *name, auto &vector) {
      for (std::size_t i = 0; i < order.size() && !vector.empty(); ++i)
        vector[order[i]] = saved.at(name).at(i);
    };
    state.last_step = saved.at("last_step");
    state.excess.assign(saved.at("excess").empty() ? 0 : Blocks::padded(space->n_dofs()), 0);
    read("values", state.values);
    read("rate", state.rate);
    read("excess", state.excess);
  }

  double
  Correction::stored_energy(const RecentSources &young, const double time) const
  {
    return heat_inside(domain, young, time, problem.just_after(time)) +
           problem.material.heat_capacity() * (unit_volume * boost::accumulate(state.excess, 0.) +
                                               boost::inner_product(volumes, state.values, 0.));
  }
} // namespace saiga
