#include <saiga/optimization/rehearsal.h>
#include <saiga/optimization/survey.h>
#include <saiga/postprocess/top_temperature.h>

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
  survey(Case                                  &setup,
         const Goal                            &goal,
         const std::vector<std::vector<Sweep>> &sweeps,
         const std::string                     &activity)
  {
    Rehearsal                rehearsal(setup, sweeps);
    std::vector<LayerSurvey> layers(sweeps.size());
    for (int layer = 0, count = int(sweeps.size()); layer < count; ++layer)
      {
        rehearsal.activity = fmt::format("{}, layer {} of {}", activity, layer + 1, count);
        const std::vector<Gauge> gauges =
          place_gauges(setup, goal, *rehearsal.begin_layer(layer), layer, sweeps[layer]);

        // A layer that is covered at once has no scene of its own.
        const std::vector<Layer> &all = setup.path.layers;
        const double last     = layer + 1 < count && all[layer + 1].start > all[layer].start ?
                                  last_time_of(setup.path, layer) :
                                  infinity;
        const auto   read_end = [&](const Scene &scene) {
          if (last < infinity && scene.has_reached(last))
            layers[layer].hottest = hottest_of_top(setup, scene, last);
        };
        const auto depths = rehearsal.look_at(
          gauges,
          [&](const Scene &scene, const std::size_t i) {
            return std::vector{gauges[i].pool_depth(scene, setup.material)};
          },
          read_end);
        if (last < infinity)
          rehearsal.run_past(last, read_end);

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
                                 depths[i].empty() ? 0 : float(depths[i][0])});
            }
      }
    return layers;
  }
} // namespace saiga
