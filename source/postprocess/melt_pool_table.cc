#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/melt_pools.h>
#include <saiga/postprocess/output_times.h>
#include <saiga/postprocess/result_table.h>

#include <fmt/format.h>

#include "spacing.h"

namespace saiga
{
  namespace
  {
    /// melt_pool.csv: the size of each pool over time.
    class MeltPoolTable : public Postprocessor
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          "Output/Melt pool/Enabled", true, "Whether to write melt_pool.csv.");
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
          "The spacing of the points that trace a pool. With 0, the spot radius.");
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
        process = &given;
        if (!is_on)
          return;
        double lit = 0;
        for (const Move &move : given.path.moves_between(0, given.end_time))
          lit += (move.end - move.start) / double(given.path.beams.size());
        if (interval == 0)
          interval = round_up(std::max({lit / std::max(500, 20 * given.n_layers()),
                                        given.laser.pulse_interval,
                                        given.end_time / 1e8}));
        times   = {interval, given.end_time, 1e8, parameters.place("Output/Melt pool/Interval")};
        spacing = spacing > 0 ? spacing : given.least_spot_radius();
        require_sensible_spacing(given, spacing, parameters.place("Output/Melt pool/Grid spacing"));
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

      void
      observe(const TemperatureField &field) override
      {
        const OutputTimes::Due due = times.take(field);
        if (due.count == 0)
          return;
        std::string rows;
        bool        is_cold = false;
        for (std::size_t t = 0; t < due.count && ranks::is_first() && !is_cold; ++t)
          {
            const auto pools = find_melt_pools(
              field, due[t], process->material.liquidus_temperature, spacing, seeds);
            seeds.clear();
            for (const auto &[beam, center, length, width, depth] : pools)
              {
                rows += fmt::format("{:.12g},{},{},{:.6g},{:.6g},{:.6g},{:.5g},{:.5g},{:.5g}\n",
                                    due[t],
                                    seeds.size(),
                                    beam,
                                    center.x,
                                    center.y,
                                    center.z,
                                    length,
                                    width,
                                    depth);
                largest = {std::max(largest[0], length),
                           std::max(largest[1], width),
                           std::max(largest[2], depth)};
                seeds.push_back(center);
              }
            // Without a new pulse, nothing gets hotter than the hottest point.
            is_cold = pools.empty() && field.step().n_fresh == 0;
          }
        table.append(rows);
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
      bool                  is_on;
      double                interval, spacing;
      const Parameters     &parameters;
      const Process        *process = nullptr;
      OutputTimes           times;
      ResultTable           table;
      std::array<double, 3> largest{};
      /// The middles of the last pools, which may outlive their pulses in T̃.
      std::vector<Vec3> seeds;
    };

    const bool registered = Registry<Postprocessor>::add<MeltPoolTable>("melt pool");
  } // namespace
} // namespace saiga
