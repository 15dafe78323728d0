#include <saiga/base/logging.h>
#include <saiga/optimization/survey.h>
#include <saiga/optimization/trial_run.h>
#include <saiga/postprocess/maps/top_temperature.h>

#include <fmt/format.h>

namespace saiga
{
  namespace
  {
    /// In W, at a @p time at which the @p beam is lit.
    double
    power_at(const Beam &beam, const double time)
    {
      return std::partition_point(beam.moves.begin(),
                                  beam.moves.end() - 1,
                                  [&](const Move &move) { return move.end <= time; })
        ->power;
    }
  } // namespace

  std::vector<LayerSurvey>
  survey(const PathProblem &problem, const std::string &activity, const bool is_fine)
  {
    Case                    &setup  = problem.setup;
    const auto              &sweeps = problem.sweeps;
    TrialRun                 trial_run(setup, sweeps);
    std::vector<LayerSurvey> layers(sweeps.size());
    for (int layer = 0, count = int(sweeps.size()); layer < count; ++layer)
      {
        logging::status(fmt::format("{}, layer {} of {}", activity, layer + 1, count));
        const auto read_end = [&](const Scene &scene) {
          if (const double last = last_time_of(setup.path, scene.layer); scene.has_reached(last))
            layers[scene.layer].hottest = hottest_of_top(setup, scene, last);
        };
        const std::vector<Gauge> gauges =
          place_gauges(problem, *trial_run.begin_layer(layer, read_end), layer);
        const std::vector<GaugeValue> values = trial_run.read(gauges, is_fine);

        std::vector<DepthSample> &samples = layers[layer].samples;
        for (const Sweep &sweep : sweeps[layer])
          for (const Segment &segment : sweep.segments)
            {
              const std::size_t i = samples.size();
              samples.push_back({gauges[i].kind,
                                 float(power_at(setup.path.beams[sweep.beam],
                                                setup.path.layers[layer].start +
                                                  (segment.start + segment.end) / 2)),
                                 float(gauges[i].depth),
                                 float(gauges[i].kind == Gauge::Kind::thin ?
                                         std::min(values[i].melted_depth, gauges[i].depth) :
                                         values[i].melted_depth)});
            }
      }
    return layers;
  }
} // namespace saiga
