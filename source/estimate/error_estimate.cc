#include <saiga/base/logging.h>
#include <saiga/base/parallel/share_out.h>
#include <saiga/estimate/error_estimate.h>

#include "base/evenly_spread.h"
#include "postprocess/rise_shares.h"

namespace saiga
{
  namespace
  {
    /// The second opinion is a finer computation of some of the run's temperatures. It has this
    /// share of the run's accuracy, but no finer one than single precision allows.
    constexpr double finer_share = 0.125, finest_accuracy = 2e-5;

    /// Windows work in single precision, which leaves this error.
    constexpr double rounding_of_windows = 3e-5;

    /// An alloy's finer windows cost far more. So without probes, it gets this share.
    constexpr double share_for_alloy = 0.3;

    /// The estimate is this many times the largest difference between the two. The second opinion
    /// shares some of the run's error, and a sample misses the worst reading.
    constexpr double safety = 1.4;

    /// Each checked layer costs a second opinion. All layers with readings are checked in a short
    /// build, or if they are few. Otherwise the check takes `n_spread` layers that are spread over
    /// the build, and as many of those in which a probe appears.
    constexpr int short_build = 16, few_layers = 8, n_spread = 3;

    /// The second opinion starts from the run's own heat, and so from its error. It takes over this
    /// many times depth²/α before a checked layer, by when the platform has taken most of that
    /// heat. To bound the cost, it goes back at most this share of the layers, or the least number
    /// if that is more.
    constexpr double draining_time = 0.6, most_share_of_layers = 0.01;
    constexpr int    least_remembered = 3;

    double
    share_for(const Case &setup, const bool has_probes)
    {
      return setup.material.transform && !has_probes ? share_for_alloy : finer_share;
    }

    Discretization
    finer_than(Discretization discretization, const double share = finer_share)
    {
      // The default accuracy. A coarser run gets the same second opinion as a run at this one, so
      // that its error is measured against something good.
      constexpr double coarsest_checked = 0.01;

      discretization.accuracy =
        std::max(share * std::min(discretization.accuracy, coarsest_checked), finest_accuracy);
      return discretization;
    }

    /// A reading costs a time slab and its windows. A scan of few time slabs can afford more
    /// readings, since they share those. The @p resolution is that of level 0.
    std::size_t
    sample_size(const Case &setup, const std::set<int> &layers, const double resolution)
    {
      // The number of readings, for one checked layer, for several, and for a scan whose light
      // spans less than `few_slabs` time slabs.
      constexpr std::size_t for_layer = 24, for_build = 48, for_few_slabs = 144;
      constexpr double      few_slabs = 16;
      double                lit       = 0;
      for (const int layer : layers)
        lit += lit_time(setup.path, setup.path.layers[layer].start, setup.end_of_layer(layer));
      const double slab = Scales::slab_block * Scales::step_share * resolution * resolution /
                          setup.material.diffusivity();
      return lit / slab < few_slabs ? for_few_slabs : (layers.size() > 1 ? for_build : for_layer);
    }

    /// The layer from whose start on the temperatures in a @p layer must be computed, with levels
    /// whose first has this @p step.
    int
    origin_of(const Case &setup, const int layer, const double step)
    {
      const std::vector<Layer> &layers = setup.path.layers;
      const double              depth  = layers[layer].top - setup.part->bottom();
      const int                 most =
        std::max(least_remembered, int(most_share_of_layers * double(layers.size())));
      const double spin_up =
        step * (Scales(finer_than(setup.discretization)).slab_spin_up + Scales::slab_block);
      int origin = layer;
      for (; origin > 0; --origin)
        if (const double age = layers[layer].start - layers[origin].start;
            age > spin_up && (age > draining_time * depth * depth / setup.material.diffusivity() ||
                              layer - origin >= most))
          break;
      return origin;
    }

    /// Not a number outside the part.
    double
    temperature_at(const Scene &scene, const Reading &reading, const double rise)
    {
      const double time = std::clamp(reading.time, scene.start, scene.end);
      return scene.view({time, time, rise, {reading.point, reading.point}})
        ->temperature(reading.point, time)
        .value_or(NAN);
    }

    /// Computes the temperatures of some @p readings with windows, and returns false once it
    /// `is_stopped()`. It skips ahead to the origins in the @p trace of a run. A reading without a
    /// rise is judged against its peak so far.
    bool
    replay(const Case                  &setup,
           const Discretization        &discretization,
           const CoarseGrid            &grid,
           const ErrorEstimate::Trace  &trace,
           std::vector<Reading>        &readings,
           const std::function<bool()> &is_stopped)
    {
      const double          platform = setup.material.platform_temperature;
      std::size_t           next     = 0;
      std::map<int, double> peaks;
      const auto            read = [&](const Scene &scene) {
        std::size_t past = next;
        while (past < readings.size() && (scene.is_last || scene.has_reached(readings[past].time)))
          ++past;
        for (std::size_t i = next; i < past; ++i)
          if (const Reading &reading = readings[i]; reading.rise == 0)
            {
              double &peak = peaks.try_emplace(reading.probe, least_judged_rise).first->second;
              peak = std::max(peak, std::abs(temperature_at(scene, reading, infinity) - platform));
            }
        for (const std::vector<double> &one : share_out(past - next, 1, [&](const std::size_t i) {
               const Reading &reading = readings[next + i];
               const double   rise = reading.rise > 0 ? reading.rise : peaks.at(reading.probe);
               return std::vector{temperature_at(scene, reading, probe_share_of_peak * rise)};
             }))
          readings[next++].temperature = one[0];
      };

      WindowSimulation simulation(setup, discretization, grid, [&](double) {
        return next < readings.size() ? readings[next].time : infinity;
      });
      const Hierarchy &levels  = simulation.levels();
      const auto      &origins = trace.origins;
      while (next < readings.size() && !is_stopped())
        {
          const double time  = readings[next].time;
          const int    layer = levels.layer_before(time + time_slack(time));
          if (auto origin = origins.upper_bound(origin_of(setup, layer, levels.step(0)));
              origin != origins.begin() && (--origin)->second.time > simulation.progress().time)
            simulation.skip_to(origin->second, trace.grid);
          if (!simulation.advance(read))
            simulation.finish(read);
        }
      return next == readings.size();
    }

    void
    set_rises(std::vector<Reading> &readings, const double platform)
    {
      std::map<int, double> peaks;
      for (const Reading &reading : readings)
        peaks[reading.probe] =
          std::max(peaks[reading.probe], std::abs(reading.temperature - platform));
      for (Reading &reading : readings)
        reading.rise = std::max(peaks[reading.probe], least_judged_rise);
    }
  } // namespace

  void
  ErrorEstimate::declare_parameters(Parameters &parameters)
  {
    parameters.declare_flag(
      "Discretization/Estimate error",
      true,
      "Whether a run ends by computing a sample of its temperatures again, more finely, for estimated_error in summary.json.");
  }

  ErrorEstimate::ErrorEstimate(const PreparedCase &prepared)
    : setup(*prepared.setup)
  {
    // In m. A probe on the top of a layer belongs to that layer, in spite of rounding.
    constexpr double probe_slack = 1e-9;

    const Postprocessor    &schedule = *prepared.postprocessors.at("probes");
    const std::vector<Vec3> probes   = setup.parameters.points("Output/Probes");
    has_probes                       = !probes.empty();

    std::vector<int> seen, with_new_probe;
    for (int layer = 0; layer < setup.n_layers(); ++layer)
      {
        const double start = setup.path.layers[layer].start, end = setup.end_of_layer(layer);
        if ((has_probes ? schedule.next_look(start) : setup.next_lit(start)) >=
            end + (layer + 1 == setup.n_layers() ? time_slack(end) : 0))
          continue;
        const double below = seen.empty() ? -infinity : setup.path.layers[seen.back()].top;
        if (std::any_of(probes.begin(), probes.end(), [&](const Vec3 &probe) {
              return probe.z > below + probe_slack &&
                     probe.z <= setup.path.layers[layer].top + probe_slack;
            }))
          with_new_probe.push_back(layer);
        seen.push_back(layer);
      }
    // Without probes an alloy is read after the light, which its last layer seldom leaves time for.
    if (setup.material.transform && !has_probes && seen.size() > 1 &&
        seen.back() + 1 == setup.n_layers())
      seen.pop_back();
    const bool are_few = setup.n_layers() <= short_build || seen.size() <= few_layers;
    for (const int layer : evenly_spread(seen, has_probes && are_few ? seen.size() : n_spread))
      checked_layers.insert(layer);
    for (const int layer : evenly_spread(with_new_probe, n_spread))
      checked_layers.insert(layer);
  }

  std::set<int>
  ErrorEstimate::origins(const Hierarchy &hierarchy) const
  {
    std::set<int> layers;
    for (const int layer : checked_layers)
      layers.insert(origin_of(setup, layer, hierarchy.step(0)));
    return layers;
  }

  std::optional<ErrorEstimate::Result>
  ErrorEstimate::make(const std::optional<Trace>  &trace,
                      const std::function<bool()> &is_stopped) const
  {
    if (!trace && (!has_probes || !setup.forcing.has_even_platform()))
      return std::nullopt;
    logging::status("Estimating the error.");

    // A run on one mesh is checked with the default windows.
    Discretization plain = setup.discretization;
    if (!trace)
      {
        plain          = Discretization();
        plain.accuracy = std::max(setup.discretization.accuracy, finest_accuracy / finer_share);
      }
    const ProblemData data = setup.problem_data(plain);
    const Trace       run  = trace ? *trace : Trace{plan_grid(data), {}};

    const double         resolution = Scales(plain).resolution_per_size * run.grid.size;
    std::vector<Reading> first =
      has_probes ?
        sample_of_probes(setup, checked_layers, sample_size(setup, checked_layers, resolution)) :
        readings_at_walls(setup, checked_layers, run.grid.size);
    if (!has_probes)
      {
        if (!replay(setup, plain, run.grid, run, first, is_stopped))
          return std::nullopt;
        set_rises(first, setup.material.platform_temperature);
      }
    const Discretization finer  = finer_than(plain, share_for(setup, has_probes));
    std::vector<Reading> second = first;
    if (first.empty() ||
        !replay(setup, finer, sharpen_grid(data, run.grid), run, second, is_stopped))
      return std::nullopt;

    Result result;
    for (std::size_t i = 0; i < first.size(); ++i)
      if (const double error =
            safety * std::abs(second[i].temperature - first[i].temperature) / first[i].rise;
          error > result.error)
        result = {error, first[i]};

    // Both opinions share the rounding of the windows.
    if (trace)
      result.error = std::max(result.error, rounding_of_windows);
    return result;
  }

  double
  ErrorEstimate::forecast(const WindowSimulation &simulation, const double per_layer) const
  {
    if (checked_layers.empty())
      return 0;
    const Hierarchy  &levels = simulation.levels();
    const CoarseGrid &grid   = levels.levels.grid;
    const int layer = *std::next(checked_layers.begin(), std::ptrdiff_t(checked_layers.size() / 2));
    const Trace run{grid,
                    layer > 0 ? WindowSimulation::Origins{{0, simulation.cold_origin(layer)}} :
                                WindowSimulation::Origins()};

    // Probes are read where the beams come nearest, much as the walls are.
    const Stopwatch      planning;
    const CoarseGrid     sharper = sharpen_grid(setup.problem_data(setup.discretization), grid);
    const double         planned = planning.seconds();
    const Stopwatch      reading;
    std::vector<Reading> readings = readings_at_walls(setup, {layer}, grid.size);
    readings.resize(std::min(readings.size(),
                             (readings_at_walls(setup, checked_layers, grid.size).size() - 1) /
                                 checked_layers.size() +
                               1));
    const auto never = [] {
      return false;
    };
    if (!has_probes)
      replay(setup, setup.discretization, grid, run, readings, never);
    set_rises(readings, setup.material.platform_temperature);
    const Discretization finer = finer_than(setup.discretization, share_for(setup, has_probes));
    replay(setup, finer, sharper, run, readings, never);

    // Each pass also goes through some layers before a checked one.
    std::set<int> passed;
    for (const int checked : checked_layers)
      for (int l = origin_of(setup, checked, levels.step(0)); l < checked; ++l)
        if (checked_layers.count(l) == 0)
          passed.insert(l);
    return ranks::max(planned + reading.seconds() * double(checked_layers.size())) +
           (has_probes ? 1 : 2) * per_layer * double(passed.size());
  }

  Json
  ErrorEstimate::describe(const Result &result) const
  {
    const Reading &worst = result.worst;
    return {{"accuracy", setup.discretization.accuracy},
            {"point_m", {worst.point.x, worst.point.y, worst.point.z}},
            {"time_s", worst.time},
            {"rise_K", worst.rise}};
  }

  void
  ErrorEstimate::tell(const Result &result) const
  {
    // The advice takes the error to fall in proportion to the accuracy, and leaves this factor as a
    // margin. It stays in the range of Discretization/Accuracy.
    constexpr double advice_margin = 2, finest_allowed = 1e-5;

    const auto &[error, worst] = result;
    logging::info(fmt::format(
      "The estimated error is {:.2g} % of the peak rise, {}.",
      100 * error,
      has_probes               ? "at the probes" :
      setup.material.transform ? "at some points on the walls, well after the beam has passed" :
                                 "at some points on the walls"));
    const double accuracy = setup.discretization.accuracy;
    if (error <= accuracy)
      return;
    logging::warn(fmt::format(
      "the accuracy of {:g} % is not met. {} at {} m is about {:.2g} K off at t = {:g} s, which is {:.2g} % of {:.0f} K. {}",
      100 * accuracy,
      has_probes ? fmt::format("Probe {}", worst.probe) : "The point",
      to_string(worst.point),
      error * worst.rise,
      worst.time,
      100 * error,
      worst.rise,
      setup.discretization.wall_cell_size > 0 && !setup.uses_windows() ?
        "Lower Discretization/Wall cell size, or set it to 0." :
      accuracy < rounding_of_windows && setup.uses_windows() ?
        "Windows have no more digits: set Discretization/Refinement to 'local'." :
      setup.discretization.refinement != Refinement::windows ?
        "Lower Discretization/Accuracy, or set Discretization/Refinement to 'windows'." :
        fmt::format("For {:g} %, set Discretization/Accuracy to {:.1g}.",
                    100 * accuracy,
                    std::max(accuracy * accuracy / (advice_margin * error), finest_allowed))));
  }
} // namespace saiga
