#include <saiga/base/logging.h>
#include <saiga/optimization/optimizer.h>
#include <saiga/optimization/power_fit.h>
#include <saiga/optimization/trial_run.h>

#include <fmt/format.h>

namespace saiga
{
  namespace
  {
    /// A layer is simulated at most so often.
    constexpr int most_passes = 12;

    /// Most layers are nearly at rest after so many passes, and damping would only slow them.
    constexpr int undamped_passes = 2;

    /// The powers are at rest once a pass changes this share of the gauges by less than the
    /// accuracy. What is then left to change is several times less.
    constexpr double settled_share = 0.95;

    /// In accuracies. Passes on coarse cells cost a tenth, and serve while they change more.
    constexpr double coarse_change = 4;

    /// Shortens the steps of powers that swing to and fro. They do so where the model takes a gauge
    /// for less sensitive than it is, as it does inside a deep source that grows with the power.
    struct Damping
    {
      /// For each power: its last step, and the share of a step that it takes.
      std::vector<double> steps, shares;

      /// Moves the @p proposed powers back toward those @p before.
      void
      apply(const std::vector<double> &before, std::vector<double> &proposed)
      {
        constexpr double least_share = 0.2, recovery = 1.2;

        steps.resize(before.size(), 0);
        shares.resize(before.size(), 1);
        for (std::size_t p = 0; p < before.size(); ++p)
          {
            // After a reversal, the secant through the two steps gives the share.
            const double step = proposed[p] - before[p], last = std::exchange(steps[p], step);
            shares[p] = std::clamp(
              shares[p] * (step * last < 0 ? last / (last - step) : recovery), least_share, 1.);
            proposed[p] = before[p] + shares[p] * step;
          }
      }
    };

    /// They are rounded to four digits or more, which keeps the files readable.
    void
    set_powers(Case &setup, const Goal &goal, const Sweep &sweep, const std::vector<double> &powers)
    {
      const double scale = std::pow(10, 4 - std::floor(std::log10(goal.powers.most)));
      for (std::size_t p = 0; p < powers.size(); ++p)
        for (std::size_t m = sweep.pieces[p].first_move; m < sweep.pieces[p].past_move; ++m)
          setup.path.beams[sweep.beam].moves[m].power =
            std::clamp(std::round(scale * powers[p]) / scale, goal.powers.least, goal.powers.most);
    }

    /// The powers of one layer.
    struct LayerFit : PathProblem
    {
      TrialRun                         &trial_run;
      const int                         layer;
      const std::shared_ptr<const Part> part = trial_run.begin_layer(layer);

      /// The Kirchhoff rise of the liquidus, in K.
      const double melting = setup.material.rise_of(setup.material.liquidus_temperature);

      std::vector<Gauge>    gauges = place_gauges(*this, *part, layer);
      std::vector<Response> responses{};
      std::vector<Damping>  dampings = std::vector<Damping>(sweeps[layer].size());

      /// Simulates and improves in turn, from the model's own first guess.
      LayerEffort
      run(const std::string &activity)
      {
        LayerEffort effort;
        if (std::none_of(gauges.begin(), gauges.end(), std::mem_fn(&Gauge::counts)))
          return effort;

        const Gauge *first = gauges.data();
        for (const Sweep &sweep : sweeps[layer])
          {
            responses.push_back({setup, setup.path.layers[layer], sweep, first});
            first += sweep.segments.size();
          }
        read_background();
        improve(false);

        const double accuracy = setup.discretization.accuracy;
        bool         is_fine  = false;
        for (effort.is_settled = false; !effort.is_settled && effort.passes < most_passes;)
          {
            logging::status(fmt::format("{}, pass {}", activity, ++effort.passes));
            simulate(is_fine);
            const double change = improve(effort.passes > undamped_passes);
            effort.is_settled   = is_fine && change < accuracy;
            if (!is_fine && (change < coarse_change * accuracy || 2 * effort.passes >= most_passes))
              {
                // The next step answers another question, and so is no swing.
                is_fine = true;
                for (Damping &damping : dampings)
                  damping.steps.clear();
              }
          }
        return effort;
      }

      /// What the part holds when the layer appears. It is taken to drain as from a block.
      void
      read_background()
      {
        const double start = setup.path.layers[layer].start,
                     rate  = setup.material.diffusivity() *
                            std::pow(pi / 2 / (part->top() - part->bottom()), 2);
        if (layer == 0 && setup.forcing.is_default())
          return;
        trial_run.run_past(start, [&](const Scene &scene) {
          const auto view = scene.view({start, start, infinity});
          for (Gauge &gauge : gauges)
            if (const auto temperature = view->temperature(gauge.point, start))
              gauge.background =
                setup.material.rise_of(*temperature) * std::exp(-rate * (gauge.time - start));
        });
      }

      void
      simulate(const bool is_fine)
      {
        // An underside is heated this share beyond the liquidus. The temperature is flat there, so
        // the least error would leave much of the sheet solid.
        constexpr double margin_of_thin = 0.02;

        const std::vector<GaugeValue> values = trial_run.read(gauges, is_fine);
        for (std::size_t i = 0; i < gauges.size(); ++i)
          if (values[i].melting_share > 0)
            {
              gauges[i].point = {values[i].x, values[i].y, gauges[i].point.z};
              gauges[i].rise  = melting * values[i].melting_share /
                               (gauges[i].kind == Gauge::Kind::thin ? 1 + margin_of_thin : 1);
            }
      }

      /// Returns the change of the gauges, as a share of the rise to the liquidus, or in a keyhole
      /// that of the power. Each laser takes the heat of the others as it is.
      double
      improve(const bool is_damped)
      {
        std::vector<double> changes;
        for (Response &response : responses)
          {
            std::vector<double> powers;
            for (const Piece &piece : response.sweep.pieces)
              powers.push_back(setup.path.beams[response.sweep.beam].moves[piece.first_move].power);
            const std::vector<double> before = powers;
            response.linearize();
            for (const double change : fit_powers(response, melting, goal.powers, powers))
              changes.push_back(std::abs(change) /
                                (melting * std::max(response.sweep.pieces[0].steepness, 1.)));
            if (is_damped)
              dampings[&response - responses.data()].apply(before, powers);
            set_powers(setup, goal, response.sweep, powers);
          }
        const auto most = changes.begin() + std::ptrdiff_t(settled_share * double(changes.size()));
        std::nth_element(changes.begin(), most, changes.end());
        return *most;
      }
    };
  } // namespace

  std::vector<LayerEffort>
  optimize_path(const PathProblem &problem)
  {
    const auto &[setup, goal, sweeps] = problem;

    // The map's cells suit the first guess, which is near the target.
    for (const std::vector<Sweep> &of_layer : sweeps)
      for (const Sweep &sweep : of_layer)
        {
          std::vector<double> powers;
          for (const Piece &piece : sweep.pieces)
            powers.push_back(piece.lone_power);
          set_powers(setup, goal, sweep, powers);
        }

    TrialRun                 trial_run(setup, sweeps);
    std::vector<LayerEffort> efforts;
    double                   added_pause = 0;
    for (int layer = 0, count = int(sweeps.size()); layer < count; ++layer)
      {
        efforts.push_back(LayerFit{problem, trial_run, layer}.run(
          fmt::format("Optimizing layer {} of {}", layer + 1, count)));
        efforts.back().added_pause = added_pause;
        if (goal.interlayer_limit < infinity && layer + 1 < count)
          added_pause = lengthen_pause(trial_run, layer, goal.interlayer_limit);

        // The next layer finds the heat of the final powers.
        trial_run.restart();
      }
    return efforts;
  }
} // namespace saiga
