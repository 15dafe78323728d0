#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>
#include <saiga/estimate/error_estimate.h>
#include <saiga/estimate/forecast.h>
#include <saiga/postprocess/watcher.h>

#include <boost/scope_exit.hpp>

#include <numeric>

#include "base/evenly_spread.h"

namespace saiga
{
  namespace
  {
    /// So many layers stand for a build, and so many for an output that looks at few of them.
    constexpr int         layers_of_build  = 5;
    constexpr std::size_t layers_of_output = 3;

    /// In s: what one output may take in all the sampled layers, about, and the simulation in one.
    constexpr double seconds_for_output = 4, seconds_for_layer = 15;

    /// All ranks must come to the same decisions.
    double
    agreed(const Stopwatch &watch)
    {
      return ranks::max(watch.seconds());
    }

    /// One share of the work: the layers that have some of it, and its seconds in the sampled ones.
    struct Cost
    {
      std::vector<int>      layers;
      std::map<int, double> sampled;

      /// Each other layer costs what the nearest sampled one does, for its size.
      double
      total(const std::vector<double> &sizes) const
      {
        double           sum = 0;
        std::vector<int> known;
        for (const auto &[layer, seconds] : sampled)
          {
            sum += seconds;
            // The last layer also closes the run.
            if (std::binary_search(layers.begin(), layers.end(), layer) &&
                (known.empty() || layer + 1 < int(sizes.size())))
              known.push_back(layer);
          }
        for (const int layer : layers)
          if (sampled.count(layer) == 0)
            {
              const int nearest =
                *std::min_element(known.begin(), known.end(), [&](const int a, const int b) {
                  return std::abs(a - layer) < std::abs(b - layer);
                });
              sum += sampled.at(nearest) * sizes[layer] / sizes[nearest];
            }
        return sum;
      }
    };

    /// Shows a watcher the scenes of one layer, two in a row, and skips so many in between that it
    /// takes about its budget. The first of a pair sets up windows that the run would already have,
    /// so the second stands for those that are skipped.
    struct Sampler
    {
      Watcher &watcher;
      /// In s: how long the beams are lit, and what the watcher may take.
      double span, budget;

      void
      show(const WindowScene &scene)
      {
        const bool looks = scene.has_reached(watcher.next_look(scene.start));
        if (looks && scene.end <= resumes && !scene.is_last)
          {
            seconds += last;
            return;
          }

        const Stopwatch watch;
        if (looks)
          scene.prepare();
        const double left_out = ranks::max(watcher.rehearse(scene)), taken = agreed(watch);
        spent += taken;
        if (!looks)
          unforeseen += taken + left_out;
        else if (std::exchange(is_warm, true))
          {
            last = taken + left_out;
            seconds += last * (is_after_gap ? 2 : 1);
            resumes      = scene.start + 2 * taken * span / budget;
            is_after_gap = resumes > 2 * scene.end - scene.start;
            is_warm      = !is_after_gap;
            first        = 0;
          }
        else if (is_after_gap)
          first = taken + left_out;
        else
          seconds += taken + left_out;
      }

      /// Those of a run, if the layer has this @p factor times the looks so far.
      double
      total(const double factor) const
      {
        return factor * (seconds + first) + unforeseen;
      }

      /// The seconds that it has really taken.
      double spent = 0;

      double seconds = 0, unforeseen = 0, first = 0, last = 0, resumes = -infinity;
      bool   is_warm = false, is_after_gap = false;
    };

    /// How much work each layer is likely to be. Half of it goes with the light, and half is alike.
    std::vector<double>
    sizes_of_layers(const Case &setup)
    {
      const double        lit = std::max(lit_time(setup.path, 0, setup.end_time), 1e-300);
      std::vector<double> sizes(setup.n_layers());
      for (int layer = 0; layer < int(sizes.size()); ++layer)
        sizes[layer] =
          0.5 / double(sizes.size()) +
          0.5 * lit_time(setup.path, setup.path.layers[layer].start, setup.end_of_layer(layer)) /
            lit;
      return sizes;
    }

    std::set<int>
    layers_to_sample(const std::vector<double> &sizes, const std::map<std::string, Cost> &costs)
    {
      std::set<int> layers{int(sizes.size()) - 1};
      const double  all    = std::accumulate(sizes.begin(), sizes.end(), 0.);
      double        passed = 0;
      for (int layer = 0, taken = 0; layer < int(sizes.size()); ++layer)
        for (passed += sizes[layer]; (taken + 0.5) * all < layers_of_build * passed; ++taken)
          layers.insert(layer);

      for (const auto &[name, cost] : costs)
        if (std::size_t(std::count_if(cost.layers.begin(), cost.layers.end(), [&](const int layer) {
              return layers.count(layer);
            })) < layers_of_output)
          for (const int layer : evenly_spread(cost.layers, layers_of_output))
            layers.insert(layer);
      return layers;
    }

    void
    time_layer(PreparedCase                &prepared,
               WindowSimulation            &simulation,
               const int                    layer,
               const double                 budget,
               std::map<std::string, Cost> &costs)
    {
      const Case  &setup = *prepared.setup;
      const double start = setup.path.layers[layer].start, end = setup.end_of_layer(layer);
      const double lit = lit_time(setup.path, start, end);
      std::map<std::string, Sampler> samplers;
      for (const auto &[name, postprocessor] : prepared.postprocessors)
        samplers.emplace(name,
                         Sampler{*postprocessor, lit / double(setup.path.beams.size()), budget});
      const auto observe = [&](const Scene &scene) {
        for (auto &entry : samplers)
          entry.second.show(dynamic_cast<const WindowScene &>(scene));
      };

      if (simulation.progress().time < start)
        simulation.skip_to(simulation.cold_origin(layer), simulation.levels().levels.grid);
      const Stopwatch watch;
      const auto      own_seconds = [&] {
        double seconds = agreed(watch);
        for (const auto &entry : samplers)
          seconds -= entry.second.spent;
        return seconds;
      };
      while (simulation.progress().time < end && own_seconds() < seconds_for_layer)
        simulation.advance(observe);

      // What is left of a long layer is taken to be like its beginning.
      const double done   = lit_time(setup.path, start, simulation.progress().time),
                   factor = done > 0 ? lit / done : 1;
      if (simulation.progress().time >= setup.end_time && layer + 1 == setup.n_layers())
        simulation.finish(observe);
      costs["simulation"].sampled[layer] = factor * own_seconds();
      for (const auto &[name, sampler] : samplers)
        costs[name].sampled[layer] = sampler.total(factor);
    }
  } // namespace

  Forecast
  forecast(PreparedCase &prepared, const CoarseGrid &grid)
  {
    Case                     &setup = *prepared.setup;
    const std::vector<double> sizes = sizes_of_layers(setup);
    const int                 count = int(sizes.size());

    std::map<std::string, Cost> costs;
    for (int layer = 0; layer < count; ++layer)
      {
        costs["simulation"].layers.push_back(layer);
        for (const auto &[name, postprocessor] : prepared.postprocessors)
          if (postprocessor->next_look(setup.path.layers[layer].start +
                                       time_slack(setup.path.layers[layer].start)) <
              setup.end_of_layer(layer))
            costs[name].layers.push_back(layer);
      }

    // The results go to a folder that is then removed.
    const std::filesystem::path directory = setup.directory;
    setup.directory /= ".forecast";
    BOOST_SCOPE_EXIT_ALL(&)
    {
      std::error_code ignored;
      if (ranks::is_first())
        std::filesystem::remove_all(setup.directory, ignored);
      setup.directory = directory;
    };
    ranks::on_first([&] { std::filesystem::create_directories(setup.directory); });

    const std::set<int> layers = layers_to_sample(sizes, costs);
    WindowSimulation simulation(setup, setup.discretization, grid, [](double) { return infinity; });
    for (const int layer : layers)
      {
        logging::status(fmt::format("Timing layer {} of {}.", layer + 1, count));
        time_layer(prepared,
                   simulation,
                   layer,
                   seconds_for_output /
                     double(std::min<std::size_t>(layers.size(), layers_of_build)),
                   costs);
      }

    Forecast result;
    for (const auto &[name, cost] : costs)
      result.seconds[name] = std::max(cost.total(sizes), 0.);
    result.bytes = ranks::max(peak_memory());
    if (prepared.wants_estimate)
      result.seconds["estimate"] =
        ErrorEstimate(prepared).forecast(simulation, result.seconds["simulation"] / count);
    return result;
  }
} // namespace saiga
