#include <saiga/windows/nonlinear/nonlinear_term.h>
#include <saiga/windows/time_stepping/local_solution.h>

#include <utility>

namespace saiga
{
  namespace
  {
    /// A step's heat counts as even if its D is below this share of the interval's largest F. That
    /// spares a solve in most steps.
    constexpr float least_lean = 0.01F;

    float
    largest_in_row(const Dense<float> &loads, const std::size_t row)
    {
      const float *const load = loads[row];
      float              most = 0;
#pragma omp simd reduction(max : most)
      for (std::size_t i = 0; i < loads.columns(); ++i)
        most = std::max(most, std::abs(load[i]));
      return most;
    }
  } // namespace

  ThetaScheme::ThetaScheme(const Window        &window,
                           const double         theta,
                           const double         length,
                           NonlinearTerm *const nonlinear,
                           const int            samples_per_step)
    : window(window)
    , nonlinear(nonlinear)
    , factor(window.system->factor(theta * length))
    , theta(theta)
    , length(length)
    , samples_per_step(samples_per_step)
    , n_free(window.layout->n_free())
    , values(window.padded_size())
  {}

  void
  ThetaScheme::inherit(Dense<float> given, const int steps)
  {
    // The platform's temperature is known between the parent's steps too.
    for (const int node : window.layout->platform_nodes)
      std::fill_n(given[node], given.columns(), 0.F);
    given_values.inherited    = transposed(given);
    offset                    = steps;
    auto [mass, stiffness]    = window.system->fixed_products(given);
    fixed_mass.inherited      = std::move(mass);
    fixed_stiffness.inherited = std::move(stiffness);
  }

  void
  ThetaScheme::follow_platform(std::vector<double> rises)
  {
    platform_rises = std::move(rises);
    Dense<float> ones(window.layout->n_nodes(), 1);
    for (const int node : window.layout->platform_nodes)
      ones[node][0] = 1;
    const auto set = [](Table &table, const Dense<float> &row) {
      table.per_kelvin.assign(row[0], row[0] + row.columns());
    };
    const auto [mass, stiffness] = window.system->fixed_products(ones);
    set(given_values, transposed(ones));
    set(fixed_mass, mass);
    set(fixed_stiffness, stiffness);
  }

  void
  ThetaScheme::add_given(const Table &table,
                         const double step,
                         const double weight,
                         const int    first_node,
                         const int    past_node,
                         float *const to) const
  {
    if (!platform_rises.empty())
      {
        const std::size_t last = std::min(std::size_t(step), platform_rises.size() - 2);
        const double      rise =
          platform_rises[last] +
          (step - double(last)) * (platform_rises[last + 1] - platform_rises[last]);
        for (int node = first_node; node < past_node; ++node)
          to[node] += float(weight * rise) * table.per_kelvin[node];
      }
    const Dense<float> &rows = table.inherited;
    if (rows.rows() == 0)
      return;
    const double      time  = (offset + step) / 4;
    const std::size_t row   = std::min(std::size_t(time), rows.rows() - 2);
    const auto        later = float(weight * (time - double(row))), earlier = float(weight) - later;
    const float *const before = rows[row], *const after = rows[row + 1];
    for (int node = first_node; node < past_node; ++node)
      to[node] += earlier * before[node] + later * after[node];
  }

  void
  ThetaScheme::start_as_parent()
  {
    add_given(given_values, 0, 1, 0, n_free, values.data());
    if (nonlinear == nullptr)
      return;
    show_fixed_values(0);
    assumed = nonlinear->load(values, theta * length);
    loss    = nonlinear->loss();
  }

  void
  ThetaScheme::show_fixed_values(const double step)
  {
    const int          n_nodes = window.layout->n_nodes();
    std::vector<float> all(n_nodes);
    add_given(given_values, step, 1, n_free, n_nodes, all.data());
    std::copy(all.begin() + n_free, all.end(), nonlinear->fixed_values());
  }

  /// The values are a polynomial in backward Euler steps with the interval's own matrix, which
  /// spares a factor of M. The polynomial is flat at both ends: it keeps the modes that outlive a
  /// step, and removes those that Crank and Nicolson would leave ringing.
  void
  ThetaScheme::start_with(std::vector<float> power, const double time)
  {
    constexpr std::array<float, 7> coefficients{0, 0, 35, -105, 126, -70, 15};

    add_given(fixed_mass, 0, -1, 0, n_free, power.data());

    // The excess is that after one such step. What it has wrong, the first step makes up for.
    if (nonlinear != nullptr)
      {
        std::vector<float> smoothed = power;
        add_given(fixed_stiffness, 0, -theta * length, 0, n_free, smoothed.data());
        factor->solve(smoothed.data());
        show_fixed_values(0);
        assumed.assign(values.size(), 0);
        if (!nonlinear->settle(*factor, 0, smoothed, assumed))
          throw nonlinear->failure(time);
        loss = nonlinear->loss();
        for (int i = 0; i < n_free; ++i)
          {
            power[i] -= assumed[i];
            assumed[i] += float(theta * length) * loss[i];
          }
      }

    for (const float coefficient : coefficients)
      {
        add_given(fixed_stiffness, 0, -theta * length, 0, n_free, power.data());
        factor->solve(power.data());
        for (int i = 0; i < n_free; ++i)
          values[i] += coefficient * power[i];
        power = window.system->moments_of(power);
      }
  }

  std::vector<float>
  ThetaScheme::moments() const
  {
    std::vector<float> sum = window.system->moments_of(values);
    add_given(fixed_mass, steps_taken, 1, 0, n_free, sum.data());
    for (std::size_t i = 0; i < assumed.size(); ++i)
      sum[i] += assumed[i] - float(theta * length) * loss[i];
    return sum;
  }

  /// The excess is a load F = n₀ - n₁. If T̃ changes unevenly in the step, it also has a
  /// D = 2 mean(n) - n₀ - n₁, which is taken with T̂ as it is at the start.
  void
  ThetaScheme::guess_nonlinear(const StepGrid      &steps,
                               const int            step,
                               const LayerInterval &interval,
                               std::vector<float>  &y,
                               std::vector<float>  &shift)
  {
    // Otherwise T̂ is guessed to go on with this share of its last change. All of it would overshoot
    // where the beam has just passed.
    constexpr float inertia = 0.7F;

    const int  n       = samples_per_step;
    const auto load_at = [&](const double share, const std::vector<float> &guess) {
      nonlinear->set_young(steps.time(step + share));
      return nonlinear->load(guess, theta * length);
    };

    std::vector<float> guess = values;
    for (int i = 0; i < n_free && step > 0 && n == 1; ++i)
      guess[i] += inertia * (values[i] - interval.states[step - 1][i]);

    std::vector<float> lean(values.size());
    for (int sample = 1; sample < n; ++sample)
      {
        const std::vector<float> between = load_at(double(sample) / n, guess);
        for (int i = 0; i < n_free; ++i)
          lean[i] += 2 * between[i];
      }
    show_fixed_values(step + 1);
    const std::vector<float> last = load_at(1, guess);

    for (int i = 0; i < n_free; ++i)
      {
        lean[i] = float(theta / n) * (lean[i] - float(n - 1) * (assumed[i] + last[i]));
        y[i] += float(theta) * (assumed[i] - float(length) * loss[i] - last[i]) + lean[i];
      }
    assumed = last;
    if (n == 1)
      return;
    factor->solve(lean.data());
    for (int i = 0; i < n_free; ++i)
      shift[i] += lean[i];
  }

  /// With A = M + θ Δt K, and the loads F and D of a step, the plain scheme is A y = M u + θ F, for
  /// y = u + θ (u_new - u). It acts as if the heat came evenly. A beam that rushes past does not,
  /// and c = A⁻¹ D mends that: A y = M (u - θ c) + θ (F + D), and the step's mean is y - θ c.
  void
  ThetaScheme::march(const StepGrid     &steps,
                     const Dense<float> &loads,
                     LayerInterval      &interval,
                     Dense<float>       &means)
  {
    const int  n_steps = int(interval.past - interval.first), n_nodes = window.layout->n_nodes();
    const auto weight = float(theta);
    const auto keep   = [&](const int step) {
      std::copy_n(values.begin(), n_free, interval.states[step]);
      add_given(given_values, step, 1, n_free, n_nodes, interval.states[step]);
    };
    interval.states.reset(n_steps + 1, n_nodes);
    keep(0);

    float strongest = 0;
    for (int step = 0; step < n_steps; ++step)
      strongest = std::max(strongest, largest_in_row(loads, 2 * std::size_t(step)));

    // Sets θ D for a step, and tells whether that counts.
    const auto find_lean = [&](const int step, std::vector<float> &lean) {
      const std::size_t row = 2 * std::size_t(step) + 1;
      const bool counts     = step < n_steps && largest_in_row(loads, row) > least_lean * strongest;
      for (int i = 0; i < n_free; ++i)
        lean[i] = counts ? weight * loads[row][i] : 0;
      return counts;
    };

    // Each step's θ c is solved for along with the step before it.
    const std::size_t  size = values.size();
    std::vector<float> shift(size), next_shift(size), shifted(size), y(size);
    if (find_lean(0, next_shift))
      factor->solve(next_shift.data());
    for (int step = 0; step < n_steps; ++step)
      {
        std::swap(shift, next_shift);
        find_lean(step, y);
        if (nonlinear != nullptr)
          guess_nonlinear(steps, step, interval, y, shift);
        const float *const heat = loads[2 * std::size_t(step)];
        for (int i = 0; i < n_free; ++i)
          {
            shifted[i] = values[i] - shift[i];
            y[i] += weight * heat[i];
          }
        window.system->add_mass_product(shifted.data(), y.data());
        add_given(fixed_mass, step, 1, 0, n_free, y.data());
        add_given(fixed_mass, step + theta, -1, 0, n_free, y.data());
        add_given(fixed_stiffness, step + theta, -theta * length, 0, n_free, y.data());
        if (find_lean(step + 1, next_shift))
          factor->solve(y.data(), next_shift.data());
        else
          factor->solve(y.data());

        for (int i = 0; i < n_free; ++i)
          values[i] += (y[i] - values[i]) / weight;
        if (nonlinear != nullptr)
          {
            // This mends the guess, and with it the values and their mean.
            const std::vector<float> guessed = values;
            if (!nonlinear->settle(*factor, theta * length, values, assumed))
              throw nonlinear->failure(steps.time(step + 1));
            loss = nonlinear->loss();
            for (int i = 0; i < n_free; ++i)
              y[i] += weight * (values[i] - guessed[i]);
          }
        keep(step + 1);
        if (const int column = step + int(means.columns()) - n_steps; column >= 0)
          for (int i = 0; i < n_nodes; ++i)
            means[i][column] = i < n_free ?
                                 y[i] - shift[i] :
                                 (interval.states[step][i] + interval.states[step + 1][i]) / 2;
      }
    steps_taken = n_steps;
  }
} // namespace saiga
