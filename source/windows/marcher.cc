#include <saiga/windows/passage.h>

namespace saiga
{
  namespace
  {
    /// A step's heat counts as even if its D is below this share of the leg's largest F. That
    /// spares a solve in most steps.
    constexpr float least_lean = 0.01F;
  } // namespace

  Marcher::Marcher(const Window &window, const double theta, const double length)
    : window(window)
    , factor(window.equations->factor(theta * length))
    , theta(theta)
    , length(length)
    , n_free(window.layout->n_free())
    , values(window.padded_size())
  {}

  void
  Marcher::inherit(Dense<float> given, const int steps)
  {
    inherited       = std::move(given);
    offset          = steps;
    fixed_mass      = window.equations->fixed_mass.times(inherited);
    fixed_stiffness = window.equations->fixed_stiffness.times(inherited);
  }

  void
  Marcher::add_inherited(const Dense<float> &table,
                         const double        step,
                         const double        weight,
                         const int           first_row,
                         const int           past_row,
                         float *const        to) const
  {
    if (table.rows() == 0)
      return;
    const double      time   = (offset + step) / 4;
    const std::size_t column = std::min(std::size_t(time), table.columns() - 2),
                      stride = table.stride();
    const auto later = float(weight * (time - double(column))), earlier = float(weight) - later;
    const float *const from = table[0] + column;
    for (int row = first_row; row < past_row; ++row)
      to[row] += earlier * from[row * stride] + later * from[row * stride + 1];
  }

  void
  Marcher::start_as_parent()
  {
    add_inherited(inherited, 0, 1, 0, n_free, values.data());
  }

  /// The values are a polynomial in backward Euler steps with the leg's own matrix, which spares a
  /// factor of M. The polynomial is flat at both ends: it keeps the modes that outlive a step, and
  /// removes those that Crank and Nicolson would leave ringing.
  void
  Marcher::start_with(const std::vector<float> &given)
  {
    constexpr std::array<float, 7> coefficients{0, 0, 35, -105, 126, -70, 15};
    std::vector<float>             power = given, next(values.size());
    add_inherited(fixed_mass, 0, -1, 0, n_free, power.data());
    for (const float coefficient : coefficients)
      {
        add_inherited(fixed_stiffness, 0, -theta * length, 0, n_free, power.data());
        factor->solve(power.data());
        for (int i = 0; i < n_free; ++i)
          values[i] += coefficient * power[i];
        window.equations->mass.add_product(power.data(), next.data());
        power = std::exchange(next, std::vector<float>(values.size()));
      }
  }

  std::vector<float>
  Marcher::moments() const
  {
    std::vector<float> sum(values.size());
    window.equations->mass.add_product(values.data(), sum.data());
    add_inherited(fixed_mass, steps_taken, 1, 0, n_free, sum.data());
    return sum;
  }

  /// With A = M + θ Δt K, and the loads F and D of a step, the plain scheme is A y = M u + θ F, for
  /// y = u + θ (u_new - u). It acts as if the heat came evenly. A beam that rushes past does not,
  /// and c = A⁻¹ D mends that: A y = M (u - θ c) + θ (F + D), and the step's mean is y - θ c.
  void
  Marcher::march(const Dense<float> &loads, Leg &leg, Dense<float> &means)
  {
    const int  n_steps = int(leg.past - leg.first), n_nodes = window.layout->n_nodes();
    const auto weight = float(theta);
    const auto keep   = [&](const int step) {
      std::copy_n(values.begin(), n_free, leg.states[step]);
      add_inherited(inherited, step, 1, n_free, n_nodes, leg.states[step]);
    };
    leg.states.reset(n_steps + 1, n_nodes);
    keep(0);

    const auto largest = [&](const float *const load) {
      float most = 0;
      for (int i = 0; i < n_free; ++i)
        most = std::max(most, std::abs(load[i]));
      return most;
    };
    float strongest = 0;
    for (int step = 0; step < n_steps; ++step)
      strongest = std::max(strongest, largest(loads[2 * std::size_t(step)]));

    std::vector<float> shift(values.size()), shifted(values.size()), y(values.size());
    for (int step = 0; step < n_steps; ++step)
      {
        const float *const heat = loads[2 * std::size_t(step)], *const lean =
                                                                  loads[2 * std::size_t(step) + 1];
        const float uneven = largest(lean) > least_lean * strongest ? weight : 0;
        for (int i = 0; i < n_free; ++i)
          shift[i] = uneven * lean[i];
        if (uneven > 0)
          factor->solve(shift.data());
        for (int i = 0; i < n_free; ++i)
          {
            shifted[i] = values[i] - shift[i];
            y[i]       = weight * heat[i] + uneven * lean[i];
          }
        window.equations->mass.add_product(shifted.data(), y.data());
        add_inherited(fixed_mass, step, 1, 0, n_free, y.data());
        add_inherited(fixed_mass, step + theta, -1, 0, n_free, y.data());
        add_inherited(fixed_stiffness, step + theta, -theta * length, 0, n_free, y.data());
        factor->solve(y.data());

        for (int i = 0; i < n_free; ++i)
          values[i] += (y[i] - values[i]) / weight;
        keep(step + 1);
        if (const int column = step + int(means.columns()) - n_steps; column >= 0)
          for (int i = 0; i < n_nodes; ++i)
            means[i][column] =
              i < n_free ? y[i] - shift[i] : (leg.states[step][i] + leg.states[step + 1][i]) / 2;
      }
    steps_taken = n_steps;
  }
} // namespace saiga
