#include <saiga/analytic/point_source_function.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/correction/assembly.h>
#include <saiga/correction/correction.h>

#include <numeric>

namespace saiga
{
  Correction::Correction(std::shared_ptr<const Space> space,
                         const WallSurvey            &survey,
                         const Material              &material,
                         const SolverSettings        &settings,
                         const Forcing               &forcing)
    : functions(std::move(space))
    , material(material)
    , forcing(forcing)
    , boundary(*functions, survey, forcing)
    , data(*functions, survey, forcing, material)
  {
    Matrices matrices = assemble(*functions, survey, forcing);
    volumes           = owned_sum(matrices.row_sums(matrices.mass));
    outflows          = owned_sum(matrices.row_sums(matrices.stiffness));
    system            = make_system(
      std::move(matrices), functions->owned_dofs(), functions->basis().canonical_order(), settings);
    now = {OwnedVector(volumes.size()), OwnedVector(volumes.size()), 0};
  }

  OwnedVector
  Correction::owned_sum(std::vector<double> dof_loads) const
  {
    return ranks::sum_and_scatter(std::move(dof_loads), functions->owned_dofs().size());
  }

  std::vector<double>
  Correction::distributed(const std::vector<double> &node_loads) const
  {
    std::vector<double> dof_loads(functions->n_dofs());
    functions->distribute(node_loads, dof_loads);
    return dof_loads;
  }

  void
  Correction::project(const Field &old, const Gaussians &fields)
  {
    std::vector<double> node_loads(functions->basis().n_nodes());
    add_transfer_load(*functions, old, fields, node_loads);
    now = {OwnedVector(volumes.size()), OwnedVector(volumes.size()), 0};
    system->solve_mass(owned_sum(distributed(node_loads)), now.values);
  }

  void
  Correction::add_projection(std::vector<double> dof_loads, OwnedVector &sum)
  {
    OwnedVector projection(sum.size());
    system->solve(0, owned_sum(std::move(dof_loads)), projection);
    std::transform(sum.begin(), sum.end(), projection.begin(), sum.begin(), std::plus());
  }

  double
  Correction::add_moments(std::vector<double> moments, const double factor)
  {
    if (moments.empty())
      return 0;
    const OwnedVector mine = owned_sum(std::move(moments));
    OwnedVector       values(mine.size());
    system->solve_mass(mine, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      now.values[i] += factor * values[i];
    return factor * material.heat_capacity() *
           ranks::sum(std::accumulate(mine.begin(), mine.end(), 0.));
  }

  double
  Correction::add_initial_temperature()
  {
    return add_moments(data.initial_moments(), 1);
  }

  double
  Correction::add_platform_temperature(const double time, const double factor)
  {
    return add_moments(data.platform_moments(time), factor);
  }

  /// T̂ goes on as if it had always held the pulses, so it takes their rate in the last step too.
  void
  Correction::hand_over(const std::vector<Pulse> &pulses, const double time)
  {
    if (!volume)
      volume = std::make_unique<VolumeLoad>(*functions);
    std::array<Gaussians, 2> fields; // the value and the rate
    append_fields(pulses, material, time, 1, fields[0]);
    if (now.last_step > 0)
      {
        append_fields(pulses, material, time, 1 / now.last_step, fields[1]);
        append_fields(pulses, material, time - now.last_step, -1 / now.last_step, fields[1]);
      }
    std::array<std::vector<double>, 2> loads;
    parallel_for(2, 1, [&](const std::size_t i) {
      std::vector<double> node_loads(functions->basis().n_nodes());
      volume->add(fields[i], node_loads);
      loads[i] = distributed(node_loads);
    });
    add_projection(std::move(loads[0]), now.values);
    add_projection(std::move(loads[1]), now.rate);
  }

  Solution
  Correction::advance(TimeStep step)
  {
    if (step.length == 0)
      {
        const std::vector<double> zeros(functions->n_dofs());
        return {functions, std::move(step), ranks::gather_on_all(now.values), zeros, zeros};
      }

    if (!step.handed_over.empty())
      hand_over(step.handed_over, step.start);

    // The θ-scheme: (M + θ Δt α K) (u₁ - u₀) = ∫ f dt - Δt α K u₀.
    const double dt = step.length, theta = step.theta, alpha = material.diffusivity(),
                 s = theta * dt * alpha;
    std::vector<double> load(functions->n_dofs());
    double              analytic_outflow = 0;
    OwnedVector         flow;
    side_by_side([&] { flow = system->stiffness_times(now.values); },
                 [&] {
                   analytic_outflow = boundary.add(
                     PointSourceFunction(step.pulses, material), step.start, step.end, alpha, load);
                 });
    const DataLoad::Account given = data.add(step, load);
    OwnedVector             right = owned_sum(std::move(load)), change(right.size());
    for (std::size_t i = 0; i < right.size(); ++i)
      {
        right[i] -= dt * alpha * flow[i];
        change[i] = dt * now.rate[i];
      }
    system->solve(s, right, change);

    // The rates of this step and the last give a parabola for the times in between.
    Solution     solution{functions, std::move(step), ranks::gather_on_all(now.values), {}, {}};
    const double bend_factor = now.last_step > 0 && theta < 1 ? dt * dt / (dt + now.last_step) : 0;
    OwnedVector  bend(change.size());
    double       outflow = 0;
    for (std::size_t i = 0; i < change.size(); ++i)
      {
        bend[i]     = bend_factor * (change[i] / dt - now.rate[i]);
        now.rate[i] = change[i] / dt;
        outflow += outflows[i] * (now.values[i] + theta * change[i]);
        now.values[i] += change[i];
      }
    now.last_step        = dt;
    solution.change      = ranks::gather_on_all(change);
    solution.bend        = ranks::gather_on_all(bend);
    solution.to_platform = material.heat_capacity() *
                           ranks::sum(analytic_outflow + given.outflow + alpha * dt * outflow);
    if (!forcing.is_default())
      solution.added = material.heat_capacity() * ranks::sum(given.added);
    solution.forcing = &forcing;
    return solution;
  }

  Field
  Correction::field() const
  {
    return {functions, ranks::gather_on_all(now.values)};
  }

  double
  Correction::stored_energy(const Gaussians &fields) const
  {
    return material.heat_capacity() *
           ranks::sum(boundary.volume_integral(fields) +
                      std::inner_product(volumes.begin(), volumes.end(), now.values.begin(), 0.));
  }
} // namespace saiga
