#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/melt/melt_tracker.h>
#include <saiga/postprocess/result_table.h>
#include <saiga/postprocess/vtk.h>

#include <fmt/compile.h>

#include "postprocess/melt/alloy_melt_tracker.h"
#include "postprocess/melt/exaca_files.h"
#include "postprocess/skipping_watcher.h"
#include "postprocess/spacing.h"

namespace saiga
{
  namespace
  {
    void
    remove_pieces(const std::filesystem::path &folder)
    {
      if (std::filesystem::is_directory(folder))
        for (const auto &entry : std::filesystem::directory_iterator(folder))
          if (starts_with(entry.path().filename().string(), "events_") &&
              entry.path().extension() == ".vtu")
            std::filesystem::remove(entry.path());
    }

    /// solidification.csv and the folder exaca for ExaCA, and solidification.pvtu with G and V as
    /// well.
    class Solidification : public SkippingWatcher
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

      explicit Solidification(const Parameters &parameters)
        : spacing(parameters.number("Output/Solidification/Grid spacing"))
        , parameters(parameters)
      {}

      void
      prepare(const Process &given) override
      {
        process = &given;
        if (spacing == 0)
          return;
        require_sensible_spacing(
          given, spacing, parameters.place("Output/Solidification/Grid spacing"));
        const Detail detail(parameters, given);
        detail.want_freezing();
        tracker.emplace(given, spacing, detail);
        alloy.emplace(given, spacing, detail);
      }

      void
      begin(const Json &saved) override
      {
        directory = process->directory;
        if (saved.is_null())
          {
            remove_result(directory / "solidification.csv");
            remove_result(directory / "solidification.pvtu");
            ranks::on_first([&] { remove_pieces(directory / "solidification"); });
          }
        ranks::on_first([&] { remove_exaca_files(directory); });
        if (!tracker)
          return;
        table.open(directory / "solidification.csv",
                   "x,y,z,tm,tl,cr",
                   saved.is_null() ? saved : saved.at("size"));
        if (saved.is_null())
          return;
        tracker->restore(saved.at("molten"));
        pieces  = saved.at("pieces");
        count   = saved.at("count");
        watched = alloy->resumed_at = saved.value("watched", -1.);
        has_precise_times           = saved.value("precise_times", false);
      }

      double
      next_look(const double time) const override
      {
        return tracker ? tracker->next_look(time) : infinity;
      }

      double
      rehearse(const Scene &scene) override
      {
        const FreezingProblem *const problem = process->freezing->of(scene.layer);
        if (!tracker || problem == nullptr)
          return SkippingWatcher::rehearse(scene);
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
            problem != nullptr && (watched >= 0 || tracker->n_molten() == 0))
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
                {"molten", tracker->save()},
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
        const std::size_t n_molten = tracker->n_molten() + alloy->n_molten();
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
        // Places and times are rounded to picometres and picoseconds, which is below any use of
        // them.
        constexpr double parts_per_unit = 1e12;
        // A thread prints this many rows at a time.
        constexpr std::size_t batch = 2000;

        std::vector<std::string> rows((pending.size() + batch - 1) / batch);
        parallel_for(rows.size(), 1, [&](const std::size_t b) {
          for (std::size_t i = b * batch; i < std::min(pending.size(), (b + 1) * batch); ++i)
            {
              // The shortest form of a rounded number is far quicker to print than a fixed
              // precision.
              const auto tidy = [](const double value) {
                return std::round(value * parts_per_unit) / parts_per_unit + 0.;
              };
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
          std::filesystem::create_directories(directory / "solidification");
          write_file(directory / pieces.back(), grid.as_vtu());
          write_file(directory / "solidification.pvtu", grid.index_of(pieces));
        });
        pending.clear();
      }

      double                          spacing;
      const Parameters               &parameters;
      const Process                  *process = nullptr;
      std::filesystem::path           directory;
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
