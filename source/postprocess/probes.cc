#include <saiga/base/error.h>
#include <saiga/base/ranks.h>
#include <saiga/postprocess/output_times.h>
#include <saiga/postprocess/result_table.h>

#include "spacing.h"

namespace saiga
{
  namespace
  {
    /// probes.csv: the temperature at fixed points.
    class Probes : public Postprocessor
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare(
          {"Output/Probes",
           Parameters::Kind::points,
           "",
           "m",
           "Points 'x, y, z; x, y, z' in the part or on its surface, for probes.csv. Until its layer appears, a probe has the platform temperature."});
        parameters.declare_number(
          "Output/Probe interval",
          0,
          "s",
          {0, 1e9},
          "The time between the rows of a probe. With 0 it is 1e-4 s, or longer if that gave more than 100000 times.");
      }

      explicit Probes(const Parameters &parameters)
        : points(parameters.points("Output/Probes"))
        , interval(points.empty() ? 0 : parameters.number("Output/Probe interval"))
        , points_place(parameters.place("Output/Probes"))
        , interval_place(parameters.place("Output/Probe interval"))
      {}

      void
      prepare(const Process &given) override
      {
        process        = &given;
        const Box &box = given.part->bounding_box();
        tolerance      = std::clamp(1e-3 * box.diameter(), 1e-9, 1e-6);
        for (std::size_t i = 0; i < points.size(); ++i)
          if (!given.part->locate(points[i], tolerance))
            refuse(
              points_place,
              "probe {} at {} m is outside the part, which reaches from {} to {} m. Move it onto the part, and check the units (mm for m?).",
              i,
              to_string(points[i]),
              to_string(box.lower),
              to_string(box.upper));
        if (!points.empty())
          times = {interval > 0 ? interval : round_up(std::max(1e-4, given.end_time / 1e5)),
                   given.end_time,
                   1e8 / double(points.size()),
                   interval_place};
      }

      void
      begin(const Json &saved) override
      {
        table.open(process->directory / "probes.csv",
                   "time_s,probe,x_m,y_m,z_m,temperature_K,analytic_K,correction_K",
                   saved.is_null() ? saved : saved.at("size"));
        if (!saved.is_null())
          times.restore(saved.at("times"));
      }

      void
      observe(const TemperatureField &field) override
      {
        const OutputTimes::Due due = times.take(field);
        if (due.count == 0)
          return;
        std::vector<std::optional<CellPoint>> places(points.size());
        for (std::size_t i = 0; i < points.size(); ++i)
          places[i] = field.locate(points[i], tolerance);
        std::string rows;
        for (std::size_t t = 0; t < due.count && ranks::is_first(); ++t)
          for (std::size_t i = 0; i < points.size(); ++i)
            {
              const auto  &place      = places[i];
              const double analytic   = place ? field.analytic(points[i], due[t]).value : 0;
              const double correction = place ? field.correction(*place, due[t]).value :
                                                process->material.platform_temperature;
              rows += fmt::format("{:.12g},{},{},{},{},{:.12g},{:.12g},{:.12g}\n",
                                  due[t],
                                  i,
                                  points[i].x,
                                  points[i].y,
                                  points[i].z,
                                  analytic + correction,
                                  analytic < 1e-99 ? 0 : analytic,
                                  correction);
            }
        table.append(rows);
      }

      Json
      save() override
      {
        return {{"size", table.save()}, {"times", times.save()}};
      }

      void
      finish(Json & /*summary*/) override
      {
        table.save();
      }

    private:
      std::vector<Vec3> points;
      double            interval, tolerance = 0;
      std::string       points_place, interval_place;
      const Process    *process = nullptr;
      OutputTimes       times;
      ResultTable       table;
    };

    const bool registered = Registry<Postprocessor>::add<Probes>("probes");
  } // namespace
} // namespace saiga
