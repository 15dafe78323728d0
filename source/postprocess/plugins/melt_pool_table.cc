#include <saiga/base/parallel/share_out.h>
#include <saiga/postprocess/detail.h>
#include <saiga/postprocess/output_times.h>
#include <saiga/scan/moves.h>

#include <fmt/format.h>

#include "postprocess/melt/alloy_pools.h"
#include "postprocess/spacing.h"
#include "standard_output.h"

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
    class MeltPoolTable : public StandardOutput
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        Detail::declare_parameters(parameters);
        parameters.declare_flag(
          "Output/Melt pool/Enabled", true, "Whether to write melt_pool.csv.");
        parameters.declare_choice(
          "Output/Melt pool/Beam",
          "pulses",
          {"pulses", "continuous"},
          "With a Laser/Pulse interval, whose pool is measured: that of the pulses, which the probes and fields show, or that of the continuous beam, which solidification.csv shows.");
        parameters.declare_number(
          "Output/Melt pool/Interval",
          0,
          "s",
          {0, 1e9},
          "The time between measurements. With 0, there are at most 500 while the laser is lit, or 20 a layer if that is more. In an alloy or a long build, there is only a sample then: see Output/Detail.");
        parameters.declare_number(
          "Output/Melt pool/Grid spacing",
          0,
          "m",
          {0, 1},
          "The spacing of the points that trace a pool. With 0, the spot radius, or more for a pool that would hold over 300 points. A small pool gets less.");
      }

      using StandardOutput::StandardOutput;

      void
      set_up() override
      {
        // By default a run has so many measurements while it is lit, or so many a layer if that is
        // more. That shows the pool's course, and bounds the cost of a long scan.
        constexpr int default_times = 500, times_per_layer = 20;
        // A time costs far more in an alloy, and in a layer of its own. So a sample has few.
        constexpr double fewest_in_alloy = 1, seconds_per_time = 10, most_in_sample = 40;
        // An interval that gives more times than this is a mistake, and no run would end.
        constexpr double most_times = 1e8;

        if (!is_on)
          return;
        interval = parameters.number("Output/Melt pool/Interval");
        spacing  = parameters.number("Output/Melt pool/Grid spacing");
        if (parameters.text("Output/Melt pool/Beam") == "continuous")
          trains.emplace(process->path, process->laser);
        else if (process->material.transform && !process->laser.is_continuous)
          pulses.emplace(process->path, process->laser);
        const double lit   = detail.emplace(parameters, *process).lit_time();
        const int    count = std::max(default_times, times_per_layer * detail->n_layers());
        is_sample          = interval == 0 && detail->is_sample &&
                    (process->material.transform || count > default_times);
        const int n_sampled =
          int(process->material.transform ?
                std::min(fewest_in_alloy + lit / seconds_per_time, most_in_sample) :
                most_in_sample);
        if (is_sample)
          sample = lit_moments(process->path, 0, process->end_time, n_sampled);
        else if (interval == 0)
          interval = round_up(
            std::max({lit / count, process->laser.pulse_interval, process->end_time / most_times}));
        if (!is_sample)
          detail->want_freezing();
        else if (process->material.transform)
          for (const Moment &moment : sample)
            process->freezing->wanted_layers.insert(process->layer_at(moment.time));
        times = {
          interval, process->end_time, most_times, parameters.place("Output/Melt pool/Interval")};
        grid = spacing > 0 ? PoolGrid{spacing, SIZE_MAX} :
                             PoolGrid{process->least_spot_radius(), most_points};
        require_sensible_spacing(
          *process, grid.spacing, parameters.place("Output/Melt pool/Grid spacing"));
      }

      void
      begin(const Json &saved) override
      {
        if (!is_on)
          return;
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
        if (!is_sample)
          return is_on ? times.first_from(detail->next_lit(time)) : infinity;
        const auto next = std::find_if(
          sample.begin(), sample.end(), [&](const Moment &moment) { return moment.time >= time; });
        return next != sample.end() ? next->time : infinity;
      }

      void
      watch(const Scene &scene) override
      {
        if (is_sample)
          return watch_sample(scene);
        const OutputTimes::Due due = times.take(scene);
        for (std::size_t t = 0; t < due.count;)
          {
            // Without a new pulse, nothing gets hotter than the hottest point.
            if (const double lit = detail->next_lit(due[t] - interval);
                seeds.empty() && lit > due[t] + time_slack(due[t]))
              {
                t += std::size_t(std::clamp((lit - due[t]) / interval, 1., double(due.count)));
                continue;
              }
            std::vector<double> batch{due[t++]};
            while (t < due.count && batch.size() < most_at_once &&
                   detail->next_lit(due[t - 1]) <= due[t])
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
        if (save().is_null())
          return;
        summary["largest_melt_pool_m"] = {
          {"length", largest[0]}, {"width", largest[1]}, {"depth", largest[2]}};
        if (is_sample)
          summary["sampled_outputs"].push_back("melt_pool.csv");
      }

    private:
      void
      watch_sample(const Scene &scene)
      {
        // An alloy's pools are costly, so a layer with worst places gets no others.
        const std::vector<Moment> &worst   = *process->worst_moments;
        std::vector<Moment>        moments = sample;
        if (process->material.transform && !worst.empty() &&
            process->layer_at(worst[0].time) == scene.layer)
          moments.clear();
        moments.insert(moments.end(), worst.begin(), worst.end());

        std::vector<double> batch;
        for (const Moment &moment : moments)
          if (moment.time >= scene.start - time_slack(scene.start) &&
              scene.has_reached(moment.time))
            batch.push_back(moment.time);
        std::sort(batch.begin(), batch.end());
        batch.erase(std::unique(batch.begin(), batch.end()), batch.end());
        seeds.clear();
        measure(scene, batch);
      }

      /// Times that follow each other closely share a run of the finite volumes.
      std::vector<std::vector<MeltPool>>
      pools_of_alloy(const Scene               &scene,
                     const FreezingProblem     &problem,
                     const std::vector<double> &batch) const
      {
        // In lifetimes of a pool. A run takes one to start.
        constexpr double longest_gap = 1.25, longest_run = 4;

        // The number of the first time of each run, and then that of all times.
        std::vector<std::size_t> firsts;
        for (std::size_t t = 0; t < batch.size(); ++t)
          if (t == 0 || batch[t] > batch[t - 1] + longest_gap * problem.pool_lifetime() ||
              batch[t] > batch[firsts.back()] + longest_run * problem.pool_lifetime())
            firsts.push_back(t);
        firsts.push_back(batch.size());

        AlloyPools finder{problem, &scene.part};
        finder.spacing = spacing;
        finder.pulses  = pulses ? &*pulses : nullptr;

        std::vector<std::vector<MeltPool>> found(batch.size());
        share_work(firsts.size() - 1, 1, [&](const std::size_t run) {
          const auto pools =
            finder.at({batch.data() + firsts[run], batch.data() + firsts[run + 1]}, seeds);
          std::copy(pools.begin(), pools.end(), &found[firsts[run]]);
        });
        tell_all_ranks(found);
        return found;
      }

      void
      measure(const Scene &scene, const std::vector<double> &batch)
      {
        const FreezingProblem *const problem  = process->freezing->of(scene.layer);
        const auto                   of_scene = [&](const std::size_t t) {
          return find_melt_pools(scene, batch[t], grid, seeds, trains ? &*trains : nullptr);
        };
        const auto found = problem != nullptr ? pools_of_alloy(scene, *problem, batch) :
                                                share_out(batch.size(), 1, of_scene);

        std::string rows;
        for (std::size_t t = 0; t < batch.size(); ++t)
          {
            seeds.clear();
            for (const auto &[beam, center, length, width, depth] : found[t])
              {
                const std::array sizes{length, width, depth};
                rows += fmt::format("{:.12g},{},{},{:.6g},{:.5g}\n",
                                    batch[t],
                                    seeds.size(),
                                    beam,
                                    fmt::join(std::array{center.x, center.y, center.z}, ","),
                                    fmt::join(sizes, ","));
                for (int d = 0; d < 3; ++d)
                  largest[d] = std::max(largest[d], sizes[d]);
                seeds.push_back({center.x, center.y});
              }
          }
        table.append(rows);
      }

      const bool is_on     = parameters.flag("Output/Melt pool/Enabled");
      bool       is_sample = false;
      double     interval = 0, spacing = 0;
      /// Only for the continuous beam, and only for the pulses of an alloy.
      std::optional<PulseTrains> trains, pulses;
      std::optional<Detail>      detail;
      std::vector<Moment>        sample;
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
