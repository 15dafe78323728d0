#include <saiga/windows/feedback.h>

#include <numeric>

#include "anderson.h"
#include "point_kernels.h"

namespace saiga
{
  namespace
  {
    /// A step has settled once no node's load is off by more than this share of the accuracy, of
    /// the largest rise in the window. The next step makes up for the rest.
    const double share_of_accuracy = getenv("TOL") ? atof(getenv("TOL")) : 0.3;

    /// Single precision allows no less than this share of that rise, or than these kelvin.
    constexpr double least_share = 2e-5, least_tolerance = 1e-3;

    /// Points find all the energy of a Gaussian whose σ is this share of their spacing.
    const double least_sigma = getenv("BLUR") ? atof(getenv("BLUR")) : 0.55;
  } // namespace

  std::atomic<long> n_settles[20], n_iter[20];

  struct Rep
  {
    ~Rep()
    {
      if (getenv("STAT"))
        for (int l = 0; l < 20; ++l)
          if (n_settles[l])
            fmt::print(stderr,
                       "level {} steps {} solves/step {:.2f}\n",
                       l,
                       n_settles[l].load(),
                       double(n_iter[l]) / n_settles[l]);
    }
  } rep;

  Feedback::Feedback(const Hierarchy &hierarchy, const Window &window)
    : hierarchy(hierarchy)
    , window(window)
    , n_free(window.layout->n_free())
    , nodes(window.layout->n_nodes())
    , sums(nodes.size())
    , losses(window.padded_size())
  {
    const FeedbackLaws &laws = hierarchy.feedback;
    for (const Term &term : {Term{window.volume_points.get(), nullptr},
                             Term{window.wall_points.get(), &laws.walls},
                             Term{window.top_points.get(), &laws.top}})
      if (term.points != nullptr && term.points->size() > 0)
        terms.push_back(term);
  }

  void
  Feedback::follow(const YoungHeat &heat, const StepGrid &steps)
  {
    for (Term &term : terms)
      term.samples.emplace(heat, hierarchy.material, *term.points, steps);
  }

  void
  Feedback::set_young(const double time, const int level)
  {
    const double size  = hierarchy.levels.size(level),
                 depth = hierarchy.path.layers[window.layer].top - hierarchy.levels.part().bottom(),
                 share = least_sigma / hierarchy.points_per_cell(level);
    const YoungSamples::Smoothing smoothing{
      share * size,
      share * std::min(size, depth),
      std::min(hierarchy.trains.laser.pulse_interval, hierarchy.step(level))};

    for (Term &term : terms)
      if (term.samples)
        {
          term.young.resize(term.points->size());
          term.samples->sample(time, smoothing, term.young.data());
        }
  }

  std::vector<float>
  Feedback::load(const std::vector<float> &values, const double loss_weight)
  {
    const FeedbackLaws &laws = hierarchy.feedback;
    std::copy_n(values.begin(), n_free, nodes.begin());
    std::fill(losses.begin(), losses.end(), 0.F);
    total_loss = largest = 0;

    std::vector<float>                all(losses.size());
    thread_local AlignedVector<float> at_points;
    for (const auto &[points, loss, samples, young] : terms)
      {
        at_points.resize(std::max(at_points.size(), points->size()));
        points->interpolate(nodes.data(), at_points.data());
        largest = std::max<double>(
          largest,
          apply_curve(loss != nullptr ? *laws.temperature : *laws.excess,
                      float(base),
                      float(loss != nullptr ? loss->ambient : hierarchy.material.excess_of(base)),
                      young.empty() ? nullptr : young.data(),
                      points->weights(),
                      points->size(),
                      at_points.data()));
        std::fill(sums.begin(), sums.end(), 0.F);
        points->integrate(at_points.data(), sums.data());

        if (loss == nullptr)
          std::copy_n(sums.begin(), n_free, all.begin());
        else
          {
            const double biot = loss->per_length * hierarchy.levels.size(window.layout->level);
            for (std::size_t i = 0; i < n_free; ++i)
              losses[i] += float(biot) * sums[i];
            total_loss += biot * std::accumulate(sums.begin(), sums.end(), 0.);
          }
      }
    for (std::size_t i = 0; i < n_free; ++i)
      all[i] += float(loss_weight) * losses[i];
    return all;
  }

  bool
  Feedback::settle(const BandFactor   &factor,
                   const double        loss_weight,
                   std::vector<float> &values,
                   std::vector<float> &assumed)
  {
    const Material &material = hierarchy.material;
    const double    hottest  = material.liquidus_temperature - material.platform_temperature,
                 share       = std::max(share_of_accuracy * hierarchy.scales.accuracy, least_share);

    ++n_settles[window.layout->level];
    Anderson mixing;
    for (int sweep = 0; sweep < hierarchy.scales.most_sweeps; ++sweep)
      {
        ++n_iter[window.layout->level];
        std::vector<float> residual = load(values, loss_weight);

        // The test is written so that it fails for what is not a number.
        const auto tolerance = float(
          std::max({share * std::min(largest, hottest), least_share * largest, least_tolerance}));
        bool is_small = true;
        for (std::size_t i = 0; i < n_free; ++i)
          {
            residual[i] -= assumed[i];
            is_small &= std::abs(residual[i]) <= tolerance * window.node_scales[i];
          }
        if (is_small)
          return true;

        std::vector<float> correction = residual;
        factor.solve(correction.data());
        mixing.advance(std::move(residual), std::move(correction), assumed, values);
      }
    return false;
  }

  NoConvergence
  Feedback::failure(const double time) const
  {
    return NoConvergence(fmt::format(
      "the step at t = {:g} s has not converged in {} sweeps, on cells of {:.3g} m. Raise Solver/Sweeps. A narrow melting range, a sharp peak in the specific heat and a very large heat transfer all need more.",
      time,
      hierarchy.scales.most_sweeps,
      hierarchy.levels.size(window.layout->level)));
  }
} // namespace saiga
