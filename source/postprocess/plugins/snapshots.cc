#include <saiga/base/logging.h>
#include <saiga/postprocess/output_times.h>
#include <saiga/postprocess/pictures/field_sampling.h>
#include <saiga/postprocess/pictures/rim_flux.h>

#include <fmt/format.h>

#include "standard_output.h"

namespace saiga
{
  namespace
  {
    /// solution.pvd and rim_flux.csv: the whole field at a few times.
    class Snapshots : public StandardOutput
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_number(
          "Output/Field interval",
          0,
          "s",
          {0, 1e9},
          "The time between the frames of solution.pvd and rim_flux.csv. The end time always has one.");
        parameters.declare_flag("Output/Fields", true, "Whether to write those two files.");
        parameters.declare_choice(
          "Output/Field detail",
          "bounded",
          {"bounded", "full"},
          "Whether a frame solves only a few seconds' worth of windows, at its hottest places, or all that the accuracy asks for.");
      }

      using StandardOutput::StandardOutput;

      void
      set_up() override
      {
        const std::string interval = "Output/Field interval";
        if (is_on)
          times = {parameters.number(interval), process->end_time, 1e4, parameters.place(interval)};
      }

      void
      begin(const Json &saved) override
      {
        if (!is_on)
          return;
        series.open(process->directory, "solution", saved.is_null() ? saved : saved.at("frames"));
        fluxes.open(process->directory / "rim_flux.csv",
                    "time_s,loop,distance_m,x_m,y_m,z_m,analytic_W_m2,correction_W_m2,total_W_m2",
                    saved.is_null() ? saved : saved.at("size"));
        if (saved.is_null())
          return;
        times.restore(saved.at("times"));
        n_coarse = saved.value("coarse", 0);
      }

      double
      next_look(const double time) const override
      {
        return is_on ? std::min(times.first_from(time), process->end_time) : infinity;
      }

      void
      watch(const Scene &scene) override
      {
        const OutputTimes::Due due = times.take(scene);
        for (std::size_t t = 0;
             t < std::max<std::size_t>(due.count, is_on && scene.is_last ? 1 : 0);
             ++t)
          {
            const double time = due.count > 0 ? due[t] : scene.end;
            WindowBudget budget{is_bounded};
            series.add(time, sample_field(scene, time, budget));
            std::string rows;
            for (const RimFlux &q : rim_fluxes(scene, time, budget))
              {
                const auto [x, y, z] = q.position;
                const std::array numbers{
                  q.distance, x, y, z, q.analytic, q.correction, q.analytic + q.correction};
                rows += fmt::format("{:.12g},{},{:.7g}\n", time, q.loop, fmt::join(numbers, ","));
              }
            fluxes.append(rows);
            n_coarse += int(budget.was_short);
          }
      }

      Json
      save() override
      {
        return is_on ? Json{{"frames", series.save()},
                            {"size", fluxes.save()},
                            {"times", times.save()},
                            {"coarse", n_coarse}} :
                       Json();
      }

      void
      finish(Json &summary) override
      {
        save();
        if (is_on)
          summary["coarse_frames"] = n_coarse;
        if (n_coarse > 0)
          logging::info(fmt::format(
            "To bound the cost, {} of solution.pvd and rim_flux.csv {} coarser than the accuracy asks for. Set Output/Field detail = full to lift that.",
            n_coarse == 1 ? "one frame" : fmt::format("{} frames", n_coarse),
            n_coarse == 1 ? "is" : "are"));
      }

    private:
      const bool is_on      = parameters.flag("Output/Fields"),
                 is_bounded = parameters.text("Output/Field detail") == "bounded";

      OutputTimes times;
      vtk::Series series;
      ResultTable fluxes;

      /// The frames that were refused some of their windows.
      int n_coarse = 0;
    };

    const bool registered = Registry<Postprocessor>::add<Snapshots>("snapshots");
  } // namespace
} // namespace saiga
