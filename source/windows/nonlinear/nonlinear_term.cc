#include <saiga/algebra/band.h>
#include <saiga/windows/nonlinear/nonlinear_term.h>

#include <numeric>

#include "anderson.h"
#include "point_kernels.h"
#include "vector_sums.h"

namespace saiga
{
  namespace
  {
    /// The rise around a node counts as at least this share of the largest in the window, or of the
    /// liquidus's if that is less.
    constexpr double share_of_largest = 0.03;

    /// Single precision allows no less than this share of that rise, or than these kelvin.
    constexpr double least_share = 2e-5, least_tolerance = 1e-3;
  } // namespace

  NonlinearTerm::NonlinearTerm(const Problem &problem, const Domain &domain)
    : problem(problem)
    , dofs(*domain.dofs)
    , n_unknowns(dofs.n_unknowns())
    , nodes(dofs.n_nodes())
    , sums(nodes.size())
    , losses(Blocks::padded(dofs.n_unknowns()))
    , young_moments(n_unknowns)
    , scales(domain.volumes)
  {
    // A function that barely touches the part has a volume that is lost in rounding, and no
    // influence. It is judged as if it had this one.
    constexpr float least_volume = 1e-3F;

    for (float &scale : scales)
      scale = std::max(scale, least_volume);
    const NonlinearLaws &laws = problem.nonlinear;
    for (const Term &term : {Term{domain.volume_points.get(), nullptr},
                             Term{domain.wall_points.get(), &laws.walls},
                             Term{domain.top_points.get(), &laws.top}})
      if (term.points != nullptr && term.points->size() > 0)
        terms.push_back(term);
  }

  void
  NonlinearTerm::follow(const RecentSources            &heat,
                        const StepGrid                 &steps,
                        const SourceSamples::Smoothing &smoothing)
  {
    usual = smoothing;
    for (Term &term : terms)
      {
        term.samples.reset();
        term.young.clear();
        if (!heat.pulses.trains.empty())
          term.samples.emplace(heat, *term.points, steps);
      }
  }

  void
  NonlinearTerm::set_young(const double time, const std::optional<SourceSamples::Smoothing> &other)
  {
    for (Term &term : terms)
      if (term.samples)
        {
          term.young.resize(term.points->size());
          term.samples->sample(time, other.value_or(usual), term.young.data());
        }
  }

  void
  NonlinearTerm::weigh_young()
  {
    if (!problem.nonlinear.excess || terms.empty() || terms[0].young.empty())
      return;
    const auto &[points, loss, samples, young] = terms[0];

    float *const weighted = scratch(2, young.size());
    for (std::size_t i = 0; i < young.size(); ++i)
      weighted[i] = points->weights[i] * young[i];
    std::fill(sums.begin(), sums.end(), 0.F);
    points->integrate(weighted, sums.data());
    dofs.condense(sums.data(), young_moments.data());
  }

  std::vector<float>
  NonlinearTerm::load(const std::vector<float> &values, const double loss_weight)
  {
    const NonlinearLaws &laws = problem.nonlinear;
    dofs.expand(values.data(), nodes.data());
    std::fill(losses.begin(), losses.end(), 0.F);
    total_loss = largest = 0;

    std::vector<float> all(losses.size());

    for (const auto &[points, loss, samples, young] : terms)
      {
        float *const at_points = scratch(2, points->size());
        points->interpolate(nodes.data(), at_points);
        const Curve &curve = loss != nullptr ? *laws.temperature : *laws.excess;
        const double zero  = loss != nullptr ? loss->ambient : problem.material.excess_of(base);
        const float  most  = point_kernels().apply_curve(curve,
                                                       float(base),
                                                       float(zero),
                                                       young.empty() ? nullptr : young.data(),
                                                       *points,
                                                       at_points);
        largest            = std::max<double>(largest, most);
        std::fill(sums.begin(), sums.end(), 0.F);
        points->integrate(at_points, sums.data());

        if (loss == nullptr)
          dofs.condense(sums.data(), all.data());
        else
          {
            const double       biot = loss->per_length * dofs.unit;
            std::vector<float> loads(losses.size());
            dofs.condense(sums.data(), loads.data());
            add(float(biot), loads, losses);
            total_loss += biot * std::accumulate(sums.begin(), sums.end(), 0.);
          }
      }
    for (std::size_t i = 0; i < n_unknowns; ++i)
      all[i] += float(loss_weight) * losses[i];
    return all;
  }

  std::vector<float>
  NonlinearTerm::residual(const std::vector<float> &values,
                          const double              loss_weight,
                          const std::vector<float> &assumed)
  {
    std::vector<float> difference = load(values, loss_weight);
    add(-1, assumed, difference);
    return difference;
  }

  bool
  NonlinearTerm::is_small(const std::vector<float> &residual,
                          const std::vector<float> &values) const
  {
    const Material &material = problem.material;
    const double    hottest  = material.liquidus_temperature - material.platform_temperature;
    const auto      share    = float(std::max(problem.scales.sweep_error, least_share)),
               least = float(std::max({share * share_of_largest * std::min(largest, hottest),
                                       least_share * largest,
                                       least_tolerance}));

    // The test is written so that it fails for what is not a number.
    int n_small = 0;
    for (std::size_t i = 0; i < n_unknowns; ++i)
      {
        const float scale  = scales[i],
                    around = std::abs(young_moments[i]) + scale * std::abs(values[i]);
        n_small += int(std::abs(residual[i]) <= least * scale + share * around);
      }
    return n_small == int(n_unknowns);
  }

  bool
  NonlinearTerm::settle(const Factor       &factor,
                        const double        loss_weight,
                        std::vector<float> &values,
                        std::vector<float> &assumed)
  {
    // Mixing that has not converged by then has met a kink that it cannot follow.
    constexpr int most_mixed = 12;

    weigh_young();
    const std::vector<float> first_values = values, first_assumed = assumed;
    Anderson                 mixing;
    for (int sweep = 0; sweep < std::min(most_mixed, problem.scales.most_sweeps); ++sweep)
      {
        std::vector<float> left = residual(values, loss_weight, assumed);
        if (factor.holds_for_all(is_small(left, values)))
          return true;

        std::vector<float> correction = left;
        factor.solve(correction.data());
        mixing.advance(std::move(left), std::move(correction), assumed, values);
      }

    // Mixing in single precision lets the values drift from the load that they go with.
    values = first_assumed;
    add(-1, assumed, values);
    factor.solve(values.data());
    add(1, first_values, values);
    return descend(factor, loss_weight, problem.scales.most_sweeps - most_mixed, values, assumed);
  }

  /// The residual is the gradient of that function. The directions are Polak and Ribière's.
  bool
  NonlinearTerm::descend(const Factor       &factor,
                         const double        loss_weight,
                         const int           sweeps,
                         std::vector<float> &values,
                         std::vector<float> &assumed)
  {
    // A search ends once the slope along its direction has fallen to this share, or after so many
    // secant steps.
    constexpr double flat       = 0.1;
    constexpr int    most_tries = 8;

    // The direction of the values, and A times that.
    std::vector<float> direction(values.size()), image(values.size()), before(values.size());
    std::vector<float> gradient    = residual(values, loss_weight, assumed);
    double             last_square = infinity, length = 0.5;
    for (int sweep = 0; sweep < sweeps; ++sweep)
      {
        if (factor.holds_for_all(is_small(gradient, values)))
          return true;

        std::vector<float> correction = gradient;
        factor.solve(correction.data());
        const double square = dot(gradient, correction);
        auto         memory = float(std::max((square - dot(before, correction)) / last_square, 0.));
        memory              = memory * dot(gradient, direction) < square / 2 ? memory : 0;
        for (std::size_t i = 0; i < n_unknowns; ++i)
          {
            direction[i] = memory * direction[i] - correction[i];
            image[i]     = memory * image[i] - gradient[i];
          }
        before      = gradient;
        last_square = square;

        // The slope rises along the direction. Each end of the bracket is a length and its slope.
        const double              first = dot(gradient, direction);
        std::pair<double, double> low{0, first}, high{infinity, infinity};
        double                    gone = 0;
        for (int tries = 0; tries < most_tries; ++tries)
          {
            add(float(length - gone), direction, values);
            add(float(gone - length), image, assumed);
            gone     = length;
            gradient = residual(values, loss_weight, assumed);

            const double slope = dot(gradient, direction);
            if (!(std::abs(slope) > -flat * first))
              break;
            (slope < 0 ? low : high) = {gone, slope};
            length =
              high.first == infinity ?
                gone / std::max(1 - slope / first, flat) :
                low.first + (high.first - low.first) *
                              std::clamp(low.second / (low.second - high.second), flat, 1 - flat);
          }
      }
    return false;
  }

  NoConvergence
  NonlinearTerm::failure(const double time) const
  {
    return NoConvergence(fmt::format(
      "the step at t = {:g} s has not converged in {} sweeps, on cells of {:.3g} m. Raise Solver/Sweeps. A narrow melting range, a sharp peak in the specific heat and a very large heat transfer all need more.",
      time,
      problem.scales.most_sweeps,
      dofs.unit));
  }
} // namespace saiga
