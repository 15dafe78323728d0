#include <saiga/base/parallel/share_out.h>
#include <saiga/base/threads.h>

#include <fmt/format.h>

#include "postprocess/probe_times.h"
#include "postprocess/rise_shares.h"
#include "standard_output.h"

namespace saiga
{
  namespace
  {
    /// A probe is judged against its peak rise so far, but against no less than this, in K. Before
    /// any heat has come it would otherwise ask for the finest windows.
    constexpr double least_probe_rise = 5;

    /// One view serves this many times of a probe. They share the choice of its levels, and a long
    /// scene still has enough views for all threads.
    constexpr std::size_t times_per_look = 256;

    /// probes.csv: the temperature at fixed points.
    class Probes : public StandardOutput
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
        ProbeTimes::declare_parameters(parameters);
      }

      using StandardOutput::StandardOutput;

      void
      set_up() override
      {
        // A probe that was typed with few digits may miss the surface. It may lie outside by this
        // share of the part's size, within these bounds in m.
        constexpr double share_of_part = 1e-3, least_tolerance = 1e-9, most_tolerance = 1e-6;

        const Box &box = process->part->bounding_box();
        tolerance = std::clamp(share_of_part * box.diameter(), least_tolerance, most_tolerance);
        for (std::size_t i = 0; i < points.size(); ++i)
          if (!process->part->locate(points[i], tolerance))
            refuse(
              parameters.place("Output/Probes"),
              "probe {} at {} m is outside the part, which reaches from {} to {} m. Move it onto the part, and check the units (mm for m?).",
              i,
              to_string(points[i]),
              to_string(box.lower),
              to_string(box.upper));
        schedule.emplace(parameters, *process, points);
      }

      void
      begin(const Json &saved) override
      {
        table.open(process->directory / "probes.csv",
                   "time_s,probe,x_m,y_m,z_m,temperature_K,analytic_K,correction_K",
                   saved.is_null() ? saved : saved.at("size"));
        if (saved.is_null())
          return;
        schedule->restore(saved.at("times"));
        rises = saved.value("rises", rises);
      }

      double
      next_look(const double time) const override
      {
        return schedule->next(time);
      }

      void
      watch(const Scene &scene) override
      {
        schedule->take(scene, [&](const std::vector<double> &times) {
          raise_scales(scene, times);
          const std::size_t n_looks = (times.size() + times_per_look - 1) / times_per_look;
          const auto        found = share_out(n_looks * points.size(), 1, [&](const std::size_t i) {
            const std::size_t first = i / points.size() * times_per_look, probe = i % points.size();
            return read(scene,
                        probe,
                        probe_share_of_peak * rises[probe],
                        &times[first],
                        std::min(times_per_look, times.size() - first));
          });

          std::vector<std::string> rows(ranks::is_first() ? n_looks : 0);
          parallel_for(rows.size(), 1, [&](const std::size_t look) {
            rows[look] = format_rows(&times[look * times_per_look], &found[look * points.size()]);
          });
          table.append(fmt::format("{}", fmt::join(rows, "")));
        });
      }

      Json
      save() override
      {
        return {{"size", table.save()}, {"times", schedule->save()}, {"rises", rises}};
      }

    private:
      using Readings = std::vector<Course::Reading>;

      /// Those of a probe at each of @p count times.
      Readings
      read(const Scene      &scene,
           const std::size_t probe,
           const double      rise,
           const double     *times,
           const std::size_t count) const
      {
        const Vec3 &point  = points[probe];
        const auto  view   = scene.part.locate(point, tolerance) ?
                               scene.view({times[0], times[count - 1], rise, {point, point}}) :
                               nullptr;
        const auto  course = view ? view->course(point, tolerance) : nullptr;
        Readings    readings(count, {0, process->material.platform_temperature, 0});
        for (std::size_t t = 0; t < count && course; ++t)
          readings[t] = course->at(times[t]);
        return readings;
      }

      /// Takes a rough look at some of the @p times, for the peaks that are about to come.
      void
      raise_scales(const Scene &scene, const std::vector<double> &times)
      {
        std::vector<double> some;
        for (std::size_t t = 0; t < times.size(); t += 1 + times.size() / times_per_look)
          some.push_back(times[t]);
        const auto found = share_out(points.size(), 1, [&](const std::size_t probe) {
          return read(scene, probe, infinity, some.data(), some.size());
        });
        for (std::size_t probe = 0; probe < points.size(); ++probe)
          for (const Course::Reading &reading : found[probe])
            rises[probe] =
              std::max(rises[probe],
                       std::abs(reading.temperature() - process->material.platform_temperature));
      }

      /// @p parts has the result of read() for each probe.
      std::string
      format_rows(const double *times, const Readings *parts) const
      {
        // In K. A smaller T̃ is printed as 0, so that every exponent has two digits.
        constexpr double least_printed = 1e-99;

        std::vector<std::string> places;
        for (std::size_t i = 0; i < points.size(); ++i)
          places.push_back(fmt::format("{},{},{},{}", i, points[i].x, points[i].y, points[i].z));
        std::string rows;
        for (std::size_t t = 0; t < parts[0].size(); ++t)
          {
            // Rounding must stay within time_slack(). The estimate of the error reads the times
            // back, and would otherwise miss a pulse that lands on one.
            const std::string time = fmt::format("{:.14g}", times[t]);
            for (std::size_t i = 0; i < points.size(); ++i)
              {
                const auto &[analytic, correction, rate] = parts[i][t];
                fmt::format_to(std::back_inserter(rows),
                               "{},{},{:.12g},{:.12g},{:.12g}\n",
                               time,
                               places[i],
                               analytic + correction,
                               std::abs(analytic) < least_printed ? 0 : analytic,
                               correction);
              }
          }
        return rows;
      }

      const std::vector<Vec3>   points    = parameters.points("Output/Probes");
      std::vector<double>       rises     = std::vector(points.size(), least_probe_rise);
      double                    tolerance = 0;
      std::optional<ProbeTimes> schedule;
      ResultTable               table;
    };

    const bool registered = Registry<Postprocessor>::add<Probes>("probes");
  } // namespace
} // namespace saiga
