#include <saiga/postprocess/maps/top_temperature.h>

#include <fmt/format.h>

#include "standard_output.h"

namespace saiga
{
  namespace
  {
    /// interlayer_temperature.csv: the mean and the hottest point of each island of the top, just
    /// before each new layer covers it.
    class InterlayerTemperature : public StandardOutput
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          "Output/Interlayer temperature/Enabled",
          true,
          "Whether a build writes interlayer_temperature.csv, with the top's temperature just before each new layer.");
      }

      using StandardOutput::StandardOutput;

      void
      set_up() override
      {
        const bool is_on = parameters.flag("Output/Interlayer temperature/Enabled");
        for (int layer = 1; is_on && layer < process->n_layers(); ++layer)
          times.push_back(last_time_of(process->path, layer - 1));
      }

      void
      begin(const Json &saved) override
      {
        if (!times.empty())
          table.open(
            process->directory / "interlayer_temperature.csv",
            "time_s,layer,island,area_m2,mean_K,hottest_K,x_m,y_m,z_m,x_min_m,x_max_m,y_min_m,y_max_m",
            saved);
      }

      double
      next_look(const double time) const override
      {
        const auto next = std::lower_bound(times.begin(), times.end(), time);
        return next != times.end() ? *next : infinity;
      }

      void
      watch(const Scene &scene) override
      {
        if (scene.layer >= int(times.size()) || scene.end < process->end_of_layer(scene.layer))
          return;
        std::string rows;
        for (const auto &[number, area, box, mean, hottest, place] :
             read_top(*process, scene, std::max(times[scene.layer], scene.start)))
          rows += fmt::format(
            "{:.12g},{},{},{:.7g},{:.7g}\n",
            process->end_of_layer(scene.layer),
            scene.layer + 1,
            number,
            fmt::join(std::array{area, mean, hottest, place.x, place.y, scene.part.top()}, ","),
            fmt::join(std::array{box.lower.x, box.upper.x, box.lower.y, box.upper.y}, ","));
        table.append(rows);
      }

      Json
      save() override
      {
        return times.empty() ? Json() : table.save();
      }

    private:
      ResultTable table;

      /// For each layer but the last, the time at which its top is read. None if this is off.
      std::vector<double> times;
    };

    const bool registered =
      Registry<Postprocessor>::add<InterlayerTemperature>("interlayer temperature");
  } // namespace
} // namespace saiga
