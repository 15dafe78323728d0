#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>
#include <saiga/base/text/strings.h>
#include <saiga/commands/commands.h>
#include <saiga/estimate/error_estimate.h>
#include <saiga/postprocess/watcher.h>
#include <saiga/simulation/checkpoint.h>
#include <saiga/simulation/layer_plan.h>
#include <saiga/simulation/results.h>
#include <saiga/simulation/window_simulation.h>
#include <saiga/windows/nonlinear/nonlinear_term.h>

#include <fmt/format.h>

#include "output_folder.h"
#include "progress_line.h"
#include "signal_guard.h"

namespace saiga
{
  namespace
  {
    Json
    summarize(const Case &setup, const Simulator::Progress &done)
    {
      const Energy &energy = done.energy;
      const double  gross_heat =
        setup.forcing.gross_heat(*setup.part, setup.material.heat_capacity(), done.time);
      Json summary = describe(setup);
      summary.update({{"dofs", done.most_dofs},
                      {"cells", done.most_cells},
                      {"steps", done.steps},
                      {"pulses", done.pulses},
                      {"energy_imbalance", energy.imbalance(gross_heat)}});
      summary["energy_J"] = {{"absorbed", energy.absorbed},
                             {"added", energy.added},
                             {"spilled", energy.spilled},
                             {"stored", energy.stored},
                             {"to_platform", energy.to_platform},
                             {"to_surroundings", energy.lost}};
      return summary;
    }

    void
    tell(const Case &setup, const Simulator::Progress &done, const Json &summary)
    {
      const Energy &energy = done.energy;
      const double  off    = std::abs(summary.at("energy_imbalance").get<double>());
      logging::info(fmt::format("Simulated {:g} s in {}: {} steps, {} DoFs.",
                                done.time,
                                in_words(summary.at("wall_time_s")),
                                done.steps,
                                done.most_dofs));
      logging::info(fmt::format(
        "Of {:.4g} J absorbed{}, {:.4g} J spilled, {:.4g} J is stored{} and {:.4g} J went to the platform ({:.2g} % off).",
        energy.absorbed,
        energy.added != 0 ? fmt::format(" and {:.4g} J added", energy.added) : "",
        energy.spilled,
        energy.stored,
        energy.lost != 0 ? fmt::format(", {:.4g} J went to the surroundings", energy.lost) : "",
        energy.to_platform,
        100 * off));
      if (energy.spilled > 0.05 * energy.absorbed)
        logging::warn(fmt::format(
          "{:.0f} % of the absorbed energy fell outside the part. Check where the path lies, and whether the beam reaches below thin metal.",
          100 * energy.spilled / energy.absorbed));
      if (off > std::max(0.02, setup.discretization.accuracy))
        logging::warn(
          "the energy does not balance, so the temperatures may be off too. Compare with a run at a finer Discretization/Accuracy.");
    }

    void
    tell_verdict(const Json &summary)
    {
      if (summary.contains("sampled_outputs"))
        logging::info(fmt::format(
          "To bound the cost, there is only a sample in {}. It includes the worst places. For more, set Output/Detail/Layers or Box.",
          join(summary.at("sampled_outputs"), " and ")));
      if (summary.contains("fusion"))
        for (const Json &sentence : summary.at("fusion").at("verdict"))
          logging::info(sentence);
    }

    /// Takes a run from the state that was @p saved, if any, to the end. The @p loop is given up
    /// then, to make room for the estimate of the error.
    Json
    carry_out(PreparedCase              &prepared,
              OutputFolder              &folder,
              std::unique_ptr<Simulator> loop,
              Json                       saved,
              const Stopwatch           &watch)
    {
      const Case         &setup      = *prepared.setup;
      Simulator          &simulation = *loop;
      const ErrorEstimate estimate(prepared);
      setup.parameters.warn_of_unread(sections_of_other_commands);

      if (!saved.is_null())
        simulation.restore(saved.at("simulation"));
      logging::info(fmt::format("Simulating {:g} to {:g} s, with {}.",
                                simulation.progress().time,
                                setup.end_time,
                                setup.laser.is_continuous ?
                                  "a continuous beam" :
                                  fmt::format("{:.0f} pulses in all", setup.n_pulses)));

      constexpr double  seconds_of_grace = 4;
      const SignalGuard guard(seconds_of_grace);
      if (saved.is_null())
        folder.begin();
      else
        {
          folder.checkpoint_time = simulation.progress().time;
          folder.resume();
        }
      for (const auto &[name, postprocessor] : prepared.postprocessors)
        postprocessor->begin(saved.is_null() ? saved :
                                               saved.at("postprocessors").value(name, Json()));
      const double earlier_time = saved.is_null() ? 0. : saved.at("wall_time").get<double>();
      saved                     = {};

      double                        output_time = 0;
      std::map<std::string, double> output_times;
      const auto                    observe = [&](const Scene &scene) {
        for (const auto &[name, postprocessor] : prepared.postprocessors)
          {
            const Stopwatch output;
            postprocessor->watch(scene);
            output_times[name] += output.seconds();
            output_time += output.seconds();
          }
      };
      // A step that does not converge may leave an output half written, so the run cannot be saved
      // then. It must have a checkpoint from before.
      double     saving_time = 0;
      const auto checkpoint  = [&] {
        const Stopwatch saving;
        const double    wall_time = earlier_time + watch.seconds();
        Json            state{{"simulation", simulation.save()}, {"wall_time", wall_time}};
        for (const auto &[name, postprocessor] : prepared.postprocessors)
          state["postprocessors"][name] = postprocessor->save();
        write_checkpoint(setup, std::move(state));
        folder.record_other_ranks();
        folder.checkpoint_time = simulation.progress().time;
        saving_time            = saving.seconds();
      };
      if (simulation.progress().time == 0 &&
          (setup.material.transform || setup.forcing.loses_heat()))
        checkpoint();

      const auto advance = [&] {
        try
          {
            return simulation.advance(observe);
          }
        catch (const NoConvergence &error)
          {
            throw NoConvergence(
              fmt::format("{} The checkpoint at t = {:g} s is good: go on with --resume.",
                          error.what(),
                          double(folder.checkpoint_time)));
          }
        catch (const LayerTooLarge &error)
          {
            checkpoint();
            throw LayerTooLarge(fmt::format(
              "{} The layers below are in the checkpoint: raise the limit and go on with --resume.",
              error.what()));
          }
      };
      auto *const windows = dynamic_cast<WindowSimulation *>(&simulation);
      if (windows != nullptr)
        windows->wanted_origins = estimate.origins(windows->levels());

      ProgressLine line{setup, earlier_time};
      for (Stopwatch since_checkpoint; advance();)
        {
          line.show(simulation.progress());

          // A signal cannot wait for a long scene. So layers are saved as they end, where that is
          // cheap.
          const bool ends_layer =
            setup.layer_at(simulation.progress().time) > simulation.progress().layer;
          const double interval = std::min(
            prepared.checkpoint_interval, ends_layer ? std::max(10., 100 * saving_time) : infinity);
          const bool   is_due  = interval > 0 && since_checkpoint.seconds() >= interval;
          const double urgency = ranks::max(SignalGuard::was_signalled() ? 2 : (is_due ? 1 : 0));
          if (urgency == 0)
            continue;
          checkpoint();
          since_checkpoint = {};
          if (urgency == 2)
            throw ranks::SharedFailure(fmt::format(
              "stopped by a signal at t = {:g} s. The results so far and a checkpoint are kept in {}: go on with --resume.",
              simulation.progress().time,
              setup.directory.string()));
        }
      if (prepared.checkpoint_interval > 0)
        checkpoint();
      simulation.finish(observe);

      const Simulator::Progress           done    = simulation.progress();
      Json                                summary = summarize(setup, done);
      std::optional<ErrorEstimate::Trace> trace;
      if (windows != nullptr)
        {
          summary["windows"] = windows->summary();
          trace              = {windows->levels().levels.grid, windows->origins};
        }
      for (const auto &entry : prepared.postprocessors)
        entry.second->finish(summary);
      folder.record_other_ranks();
      write_plan(setup);

      const auto write_summary = [&] {
        summary.update({{"peak_memory_bytes", std::int64_t(ranks::max(peak_memory()))},
                        {"wall_time_s", earlier_time + watch.seconds()},
                        {"output_time_s", output_time},
                        {"output_times_s", output_times}});
        write_json(setup.directory / "summary.json", summary);
      };
      summary.update({{"estimated_error", nullptr}, {"estimate_time_s", 0}});
      write_summary(); // now, so that nothing is lost if the estimate runs out of memory

      loop.reset();
      const Stopwatch estimating;
      const auto      error =
        prepared.wants_estimate ?
               estimate.make(trace,
                        [] { return ranks::max(double(SignalGuard::was_signalled())) > 0; }) :
               std::nullopt;
      if (error)
        {
          summary.update({{"estimated_error", error->error},
                          {"estimate", estimate.describe(*error)},
                          {"estimate_time_s", estimating.seconds()}});
          write_summary();
        }
      tell(setup, done, summary);
      if (error)
        estimate.tell(*error);
      else if (prepared.wants_estimate)
        logging::info(
          SignalGuard::was_signalled() ?
            "A signal has stopped the estimate of the error." :
          setup.forcing.has_even_platform() ?
            "The error is not estimated: that needs Output/Probes here." :
            "The error is not estimated: that needs conditions that windows can solve.");
      tell_verdict(summary);
      folder.present("summary.json");
      return summary;
    }
  } // namespace

  Json
  run(const Parameters &parameters, const bool resume, const UnfinishedRun unfinished)
  {
    return run(parameters, Conditions(), resume, unfinished);
  }

  Json
  run(const Parameters   &parameters,
      const Conditions   &conditions,
      const bool          resume,
      const UnfinishedRun unfinished)
  {
    const Stopwatch watch;
    if (resume)
      OutputFolder(parameters, "run", UnfinishedRun::overwrite).take_back_run();
    const Parameters           used = resume ? with_former_defaults(parameters) : parameters;
    PreparedCase               prepared(used, conditions);
    const Case                &setup = *prepared.setup;
    OutputFolder               folder(used, "run", resume ? UnfinishedRun::overwrite : unfinished);
    std::unique_ptr<Simulator> simulator;
    Json                       saved;
    ranks::fail_together([&] {
      saved     = resume ? read_checkpoint(setup) : Json();
      simulator = Simulator::make(
        setup,
        [&](const double time) { return prepared.next_look(time); },
        saved.is_null() ? saved : saved.at("simulation"));
    });
    if (resume && saved.is_null())
      logging::warn(
        fmt::format("there is no checkpoint in {}, so the run starts from the beginning.",
                    setup.directory.string()));
    return carry_out(prepared, folder, std::move(simulator), std::move(saved), watch);
  }
} // namespace saiga
