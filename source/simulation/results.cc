#include "results.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/parameter_listing.h>
#include <saiga/base/ranks.h>
#include <saiga/base/scripts.h>
#include <saiga/base/threads.h>
#include <saiga/base/version.h>

#include <unistd.h>

namespace saiga
{
  Job::Job(const Parameters &parameters)
    : wants_report(parameters.flag("Output/Report"))
    , checkpoint_interval(parameters.number("Checkpoint/Interval"))
  {
    ranks::fail_together([&] {
      setup.emplace(parameters);
      for (const std::string &name : Registry<Postprocessor>::names())
        (postprocessors[name] = Registry<Postprocessor>::make(name, parameters))->prepare(*setup);
    });
  }

  void
  open_directory(const Case &setup)
  {
    ranks::on_first([&] {
      std::error_code error;
      std::filesystem::create_directories(setup.directory, error);
      if (error || access(setup.directory.c_str(), W_OK) != 0)
        refuse(setup.parameters.place("Output/Directory"),
               "cannot write to the folder '{}' ({}). Choose another with --output.",
               setup.directory.string(),
               error ? error.message() : "no permission");
      write_file(setup.directory / "parameters.prm", list_as_prm(setup.parameters));
    });
  }

  Json
  describe(const Case &setup)
  {
    return {{"version", version()},
            {"volume_m3", setup.part->volume()},
            {"process_time_s", setup.end_time},
            {"pulses", std::int64_t(setup.n_pulses)},
            {"layers", setup.n_layers()},
            {"lasers", setup.path.beams.size()},
            {"lit_length_m", setup.path.lit_length()},
            {"scan_duration_s", setup.path.duration},
            {"liquidus_K", setup.material.liquidus_temperature},
            {"ranks", ranks::count()},
            {"threads", thread_count()}};
  }

  void
  write_plan(const Case &setup)
  {
    constexpr std::size_t most_drawn = 50'000;
    Json plan{{"rim", Json::array()}, {"moves", Json::array()}, {"probes", Json::array()}};
    int  layer = setup.n_layers() - 1;
    while (layer > 0 && setup.moves_of_layer(layer).empty())
      --layer;
    const Outline rim = setup.part->section(plan["z"] = setup.path.layers[layer].top);
    for (const Loop &loop : rim.loops())
      {
        Json points = Json::array();
        for (const Vec3 &point : loop)
          points.push_back({point.x, point.y});
        plan["rim"].push_back(points);
      }
    const std::vector<Move> moves = setup.moves_of_layer(layer);
    for (std::size_t m = 0; m < moves.size(); m += 1 + moves.size() / most_drawn)
      plan["moves"].push_back(
        {moves[m].from.x, moves[m].from.y, moves[m].to.x, moves[m].to.y, moves[m].start});
    for (const Vec3 &probe : setup.parameters.points("Output/Probes"))
      plan["probes"].push_back({probe.x, probe.y, probe.z});
    ranks::on_first([&] { write_file(setup.directory / "plan.json", plan.dump()); });
  }

  void
  write_json(const std::filesystem::path &name, const Json &content)
  {
    ranks::on_first([&] {
      write_file(name, content.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
    });
  }

  bool
  draw_report(const std::filesystem::path &directory, const std::string &kind)
  {
    bool is_drawn = false;
    ranks::on_first([&] {
      const std::string failure =
        run_script("report/report.py", {kind, std::filesystem::absolute(directory)});
      is_drawn = failure.empty();
      if (!is_drawn)
        logging::warn("report.html was not drawn: " + failure +
                      " It needs Python with Matplotlib; SAIGA_PYTHON names the interpreter.");
    });
    return is_drawn;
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
