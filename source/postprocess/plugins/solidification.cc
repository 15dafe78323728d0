#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/vtk.h>

#include <fmt/compile.h>

#include "postprocess/melt/alloy_melt_tracker.h"
#include "postprocess/melt/exaca_files.h"
#include "postprocess/melt/melt_tracker.h"
#include "postprocess/spacing.h"
#include "standard_output.h"

namespace saiga
{
  namespace
  {
    /// solidification.csv and the folder exaca for ExaCA, and solidification.pvtu with G and V as
    /// well.
    class Solidification : public StandardOutput
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_number(
          "Output/Solidification/Grid spacing",
          0,
          "m",
          {0, 1},
          "The spacing of the grid on which melting and solidification are recorded. With 0, they are not.");
      }

      using StandardOutput::StandardOutput;

      void
      set_up() override
      {
        if (spacing == 0)
          return;
        require_sensible_spacing(
          *process, spacing, parameters.place("Output/Solidification/Grid spacing"));
        detail.emplace(parameters, *process).want_freezing();
        tracker.emplace(*process, spacing, *detail);
        alloy.emplace(*process, spacing, *detail);
      }

      void
      begin(const Json &saved) override
      {
        if (!tracker)
          return;
        table.open(process->directory / "solidification.csv",
                   "x,y,z,tm,tl,cr",
                   saved.is_null() ? saved : saved.at("size"));
        if (saved.is_null())
          return;
        saved.at("molten").get_to(tracker->molten);
        pieces  = saved.at("pieces");
        count   = saved.at("count");
        watched = alloy->resumed_at = saved.value("watched", -1.);
        has_precise_times           = saved.value("precise_times", false);
      }

      double
      next_look(const double time) const override
      {
        return tracker ? detail->next_lit(time) : infinity;
      }

      double
      rehearse(const Scene &scene) override
      {
        const FreezingProblem *const problem = process->freezing->of(scene.layer);
        if (!tracker || problem == nullptr)
          return StandardOutput::rehearse(scene);
        const Stopwatch watch;
        return alloy->forecast(scene, *problem) - watch.seconds();
      }

      void
      watch(const Scene &scene) override
      {
        // Events are written once there are this many, as one piece for ParaView. That bounds the
        // memory, and keeps the files few.
        constexpr std::size_t most_pending = 50'000;

        if (!tracker)
          return;
        const auto take = [&](const std::vector<MeltEvent> &events) {
          count += events.size();
          pending.insert(pending.end(), events.begin(), events.end());
          if (pending.size() >= most_pending)
            write_pending();
        };

        // An earlier release's checkpoint goes on as it began, while it has melt.
        if (const FreezingProblem *const problem = process->freezing->of(scene.layer);
            problem != nullptr && (watched >= 0 || tracker->molten.empty()))
          {
            if (watched < 0)
              alloy->resumed_at = scene.start;
            take(alloy->follow(scene, *problem));
            watched = scene.end;
          }
        else
          tracker->follow(scene, take);
      }

      Json
      save() override
      {
        if (!tracker)
          return {};
        write_pending();
        return {{"size", table.save()},
                {"molten", tracker->molten},
                {"watched", watched},
                {"pieces", pieces},
                {"count", count},
                {"precise_times", has_precise_times}};
      }

      void
      finish(Json &summary) override
      {
        if (!tracker)
          return;
        save();
        if (count > 0)
          ranks::on_first([&] { write_exaca_files(*process, parameters, spacing); });
        const std::size_t n_molten = tracker->molten.size() + alloy->n_molten();
        summary["solidification"]  = {{"events", count}, {"still_molten", n_molten}};
        if (n_molten > 0)
          logging::warn(fmt::format(
            "{} points are still molten at the end, and their last melting has no row in solidification.csv. Set a later Time/End time to see them freeze.",
            n_molten));
      }

    private:
      std::string
      pending_rows() const
      {
        // A thread prints this many rows at a time.
        constexpr std::size_t batch = 2000;

        std::vector<std::string> rows((pending.size() + batch - 1) / batch);
        parallel_for(rows.size(), 1, [&](const std::size_t b) {
          for (std::size_t i = b * batch; i < std::min(pending.size(), (b + 1) * batch); ++i)
            {
              const auto &[x, melted, solidified, rate, gradient] = pending[i];
              fmt::format_to(std::back_inserter(rows[b]),
                             FMT_COMPILE("{},{},{},{},{},{}\n"),
                             tidy(x.x),
                             tidy(x.y),
                             tidy(x.z),
                             tidy(melted),
                             tidy(solidified),
                             float(rate));
            }
        });
        return fmt::format("{}", fmt::join(rows, ""));
      }

      void
      write_pending()
      {
        // In K/m. V is the cooling rate over G, and stays finite where G vanishes, in the middle of
        // a pool.
        constexpr double least_gradient = 1e-3;

        if (pending.empty() && !pieces.empty())
          return;
        table.append(ranks::is_first() ? pending_rows() : "");
        pieces.push_back(fmt::format("solidification/events_{:06}.vtu", pieces.size()));
        ranks::on_first([&] {
          vtk::Grid grid({"melting_time", "solidification_time", "cooling_rate", "G", "V"},
                         has_precise_times ? 2 : 0);
          for (const auto &[x, melted, solidified, rate, gradient] : pending)
            grid.add_cell(
              vtk::Shape::vertex,
              {grid.add_point(
                x,
                {melted, solidified, rate, gradient, rate / std::max(gradient, least_gradient)})});
          std::filesystem::create_directories(process->directory / "solidification");
          write_file(process->directory / pieces.back(), grid.as_vtu());
          write_file(process->directory / "solidification.pvtu", grid.index_of(pieces));
        });
        pending.clear();
      }

      const double spacing = parameters.number("Output/Solidification/Grid spacing");

      std::optional<Detail>           detail;
      std::optional<MeltTracker>      tracker;
      std::optional<AlloyMeltTracker> alloy;
      /// The time up to which that has been followed, or -1.
      double                   watched = -1;
      ResultTable              table;
      std::vector<MeltEvent>   pending;
      std::vector<std::string> pieces;
      std::size_t              count = 0;
      /// All pieces must be alike, and those of release 1.0 have single precision.
      bool has_precise_times = true;
    };

    const bool registered = Registry<Postprocessor>::add<Solidification>("solidification");
  } // namespace
} // namespace saiga
