#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/melt_pools.h>
#include <saiga/postprocess/output_times.h>
#include <saiga/postprocess/result_table.h>
#include <saiga/postprocess/watcher.h>

#include <fmt/format.h>

#include "expected_readings.h"
#include "share_out.h"
#include "spacing.h"

namespace saiga
{
  namespace
  {
    /// A pool's edge is found between the points, so these many give its size to about 1 %.
    constexpr std::size_t most_points = 300;

    /// So many measurements are shared out at once. That keeps the threads busy, and all of them
    /// start from the pools of the last batch.
    constexpr std::size_t most_at_once = 64;

    /// melt_pool.csv: the size of each pool over time.
    class MeltPoolTable : public Watcher
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          "Output/Melt pool/Enabled", true, "Whether to write melt_pool.csv.");
        parameters.declare_choice(
          "Output/Melt pool/Beam",
          "pulses",
          {"pulses", "continuous"},
          "Whose pool is measured: that of the pulses, which the probes and fields show, or that of the continuous beam, which solidification.csv shows.");
        parameters.declare_number(
          "Output/Melt pool/Interval",
          0,
          "s",
          {0, 1e9},
          "The time between measurements. With 0, there are at most 500 while the laser is lit, or 20 a layer if that is more.");
        parameters.declare_number(
          "Output/Melt pool/Grid spacing",
          0,
          "m",
          {0, 1},
          "The spacing of the points that trace a pool. With 0, the spot radius, or more for a pool that would hold over 300 points. A small pool gets less.");
      }

      explicit MeltPoolTable(const Parameters &parameters)
        : is_on(parameters.flag("Output/Melt pool/Enabled"))
        , interval(is_on ? parameters.number("Output/Melt pool/Interval") : 0)
        , spacing(is_on ? parameters.number("Output/Melt pool/Grid spacing") : 0)
        , parameters(parameters)
      {}

      void
      prepare(const Process &given) override
      {
        // By default a run has so many measurements while it is lit, or so many a layer if that is
        // more. That shows the pool's course, and bounds the cost of a long scan.
        constexpr int default_times = 500, times_per_layer = 20;
        // An interval that gives more times than this is a mistake, and no run would end.
        constexpr double most_times = 1e8;

        process = &given;
        if (!is_on)
          return;
        if (parameters.text("Output/Melt pool/Beam") == "continuous")
          trains.emplace(given.path, given.laser);
        double lit = 0;
        for (const Move &move : given.path.moves_between(0, given.end_time))
          lit += (move.end - move.start) / double(given.path.beams.size());
        if (interval == 0)
          interval =
            round_up(std::max({lit / std::max(default_times, times_per_layer * given.n_layers()),
                               given.laser.pulse_interval,
                               given.end_time / most_times}));
        times = {
          interval, given.end_time, most_times, parameters.place("Output/Melt pool/Interval")};
        grid = spacing > 0 ? PoolGrid{spacing, std::numeric_limits<std::size_t>::max()} :
                             PoolGrid{given.least_spot_radius(), most_points};
        require_sensible_spacing(
          given, grid.spacing, parameters.place("Output/Melt pool/Grid spacing"));
      }

      void
      begin(const Json &saved) override
      {
        if (!is_on)
          return remove_result(process->directory / "melt_pool.csv");
        table.open(process->directory / "melt_pool.csv",
                   "time_s,pool,laser,x_m,y_m,z_m,length_m,width_m,depth_m",
                   saved.is_null() ? saved : saved.at("size"));
        if (saved.is_null())
          return;
        times.restore(saved.at("times"));
        largest = saved.at("largest");
        for (const Json &seed : saved.at("seeds"))
          seeds.push_back({seed.at(0), seed.at(1)});
      }

      double
      next_look(const double time) const override
      {
        return is_on ? times.first_from(process->next_lit(time)) : infinity;
      }

      std::vector<ExpectedReading>
      glances(const int layer) const override
      {
        // Tracing a pool and seeking its ends takes about this many temperatures.
        constexpr double readings = 1000;
        return is_on ? readings_of_pools(*process, layer, interval, readings) :
                       std::vector<ExpectedReading>();
      }

      void
      watch(const Scene &scene) override
      {
        const OutputTimes::Due due = times.take(scene);
        for (std::size_t t = 0; t < due.count;)
          {
            // Without a new pulse, nothing gets hotter than the hottest point.
            if (const double lit = process->next_lit(due[t] - interval);
                seeds.empty() && lit > due[t] + time_slack(due[t]))
              {
                t += std::size_t(std::clamp((lit - due[t]) / interval, 1., double(due.count)));
                continue;
              }
            std::vector<double> batch{due[t++]};
            while (t < due.count && batch.size() < most_at_once &&
                   process->next_lit(due[t - 1]) <= due[t])
              batch.push_back(due[t++]);
            measure(scene, batch);
          }
      }

      Json
      save() override
      {
        if (!is_on)
          return {};
        Json centers = Json::array();
        for (const Vec3 &seed : seeds)
          centers.push_back({seed.x, seed.y});
        return {{"size", table.save()},
                {"times", times.save()},
                {"largest", largest},
                {"seeds", centers}};
      }

      void
      finish(Json &summary) override
      {
        if (!save().is_null())
          summary["largest_melt_pool_m"] = {
            {"length", largest[0]}, {"width", largest[1]}, {"depth", largest[2]}};
      }

    private:
      void
      measure(const Scene &scene, const std::vector<double> &batch)
      {
        const auto found = share_out(batch.size(), 1, [&](const std::size_t t) {
          std::vector<double> numbers;
          for (const auto &[beam, center, length, width, depth] : find_melt_pools(
                 scene, process->material, batch[t], grid, seeds, trains ? &*trains : nullptr))
            numbers.insert(numbers.end(),
                           {double(beam), center.x, center.y, center.z, length, width, depth});
          return numbers;
        });

        std::string rows;
        for (std::size_t t = 0; t < batch.size(); ++t)
          {
            seeds.clear();
            for (auto pool = found[t].begin(); pool != found[t].end(); pool += 7)
              {
                rows += fmt::format("{:.12g},{},{},{:.6g},{:.5g}\n",
                                    batch[t],
                                    seeds.size(),
                                    int(pool[0]),
                                    fmt::join(pool + 1, pool + 4, ","),
                                    fmt::join(pool + 4, pool + 7, ","));
                for (int d = 0; d < 3; ++d)
                  largest[d] = std::max(largest[d], pool[4 + d]);
                seeds.push_back({pool[1], pool[2]});
              }
          }
        table.append(rows);
      }

      bool              is_on;
      double            interval, spacing;
      const Parameters &parameters;
      const Process    *process = nullptr;
      /// Only for the continuous beam.
      std::optional<PulseTrains> trains;
      PoolGrid                   grid{};
      OutputTimes                times;
      ResultTable                table;
      std::array<double, 3>      largest{};
      /// The middles of the last pools, which may outlive their pulses in T̃.
      std::vector<Vec3> seeds;
    };

    const bool registered = Registry<Postprocessor>::add<MeltPoolTable>("melt pool");
  } // namespace
} // namespace saiga
