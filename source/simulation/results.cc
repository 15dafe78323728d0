#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/base/version.h>
#include <saiga/postprocess/watcher.h>
#include <saiga/scan/fitted_range.h>
#include <saiga/simulation/process_summary.h>
#include <saiga/simulation/results.h>

#include "absolute_zero.h"

namespace saiga
{
  PreparedCase::PreparedCase(const Parameters &parameters, const Conditions &conditions)
    : wants_forecast(parameters.flag("Output/Forecast"))
    , wants_estimate(parameters.flag("Discretization/Estimate error"))
    , checkpoint_interval(parameters.number("Checkpoint/Interval"))
  {
    ranks::fail_together([&] {
      setup.emplace(parameters, conditions);
      fitted_range_of(setup->path, setup->laser, setup->end_time).warn();
      for (const std::string &name : Registry<Postprocessor>::names())
        (postprocessors[name] = Registry<Postprocessor>::make(name, parameters))->prepare(*setup);
      if (std::unique_ptr<Postprocessor> guard = guard_of_absolute_zero(*setup))
        postprocessors["absolute zero"] = std::move(guard);
    });
    if (setup->discretization.refinement == Refinement::windows && !setup->uses_windows())
      logging::info(
        fmt::format("Windows need {}. So the whole part is solved finely, as with 'local'.",
                    setup->discretization.degree == 1 ?
                      "a degree above 1" :
                      "one temperature on the whole bottom, and a flux on the walls"));
  }

  double
  PreparedCase::next_look(const double time) const
  {
    double first = infinity;
    for (const auto &entry : postprocessors)
      first = std::min(first, entry.second->next_look(time));
    return first;
  }

  Json
  describe(const Case &setup)
  {
    Json summary{{"version", version()},
                 {"volume_m3", setup.part->volume()},
                 {"process_time_s", setup.end_time},
                 {"pulses", std::int64_t(setup.n_pulses)},
                 {"layers", setup.n_layers()},
                 {"lasers", setup.path.beams.size()},
                 {"lit_length_m", setup.path.lit_length()},
                 {"scan_duration_s", setup.path.duration},
                 {"ranks", ranks::count()},
                 {"threads", thread_count()}};
    summary.update(describe_process(setup));
    return summary;
  }

  Json
  loops_of(const Outline &outline)
  {
    Json loops = Json::array();
    for (const Loop &loop : outline.loops())
      {
        Json &points = loops.emplace_back(Json::array());
        for (const Vec3 &point : loop)
          points.push_back({point.x, point.y});
      }
    return loops;
  }

  void
  write_plan(const Case &setup)
  {
    constexpr std::size_t most_drawn = 50'000;
    Json                  plan{{"moves", Json::array()}, {"probes", Json::array()}};
    int                   layer = setup.n_layers() - 1;
    while (layer > 0 && setup.moves_of_layer(layer).empty())
      --layer;
    plan["rim"] = loops_of(setup.part->section(plan["z"] = setup.path.layers[layer].top));
    const std::vector<Move> moves = setup.moves_of_layer(layer);
    for (std::size_t m = 0; m < moves.size(); m += 1 + moves.size() / most_drawn)
      plan["moves"].push_back(
        {moves[m].from.x, moves[m].from.y, moves[m].to.x, moves[m].to.y, moves[m].start});
    for (const Vec3 &probe : setup.parameters.points("Output/Probes"))
      plan["probes"].push_back({probe.x, probe.y, probe.z});
    write_json(setup.directory / "plan.json", plan, -1);
  }

  void
  write_json(const std::filesystem::path &name, const Json &content, const int indent)
  {
    ranks::on_first([&] {
      write_file(name, content.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n");
    });
  }

  std::string
  in_words(const double seconds)
  {
    const auto whole = std::int64_t(seconds);
    if (seconds < 60)
      return fmt::format("{:.1f} s", seconds);
    return seconds < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60) :
                            fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
  }
} // namespace saiga
