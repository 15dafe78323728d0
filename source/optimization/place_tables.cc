#include "place_tables.h"

#include <saiga/postprocess/result_table.h>

#include <fmt/format.h>

namespace saiga
{
  namespace
  {
    /// A depth within this many times the accuracy counts as met.
    constexpr double met_in_accuracies = 2;

    /// What keeps a @p sample from the goal's depth whatever the fit does, or "" if nothing does.
    std::string_view
    limit_of(const DepthSample &sample, const Goal &goal, const double tolerance)
    {
      const double error = sample.depth / sample.target - 1;
      if (sample.kind == Gauge::Kind::on_platform)
        return "platform";
      if (sample.power <= float(goal.powers.least) && error > tolerance)
        return "least power";
      if (sample.power >= float(goal.powers.most) && error < -tolerance)
        return "most power";
      return sample.kind == Gauge::Kind::thin ? "thin" : "";
    }

    /// Segments in a row at which one end of the range kept the depth from being met.
    struct LimitedRun
    {
      std::string_view limit;
      double           time, length;

      /// Where the depth is furthest from the target.
      Vec3        place;
      DepthSample worst;
    };

    /// Writes the rows of a @p sweep, whose samples start at its layer's @p first, to the table of
    /// @p depths.
    std::vector<LimitedRun>
    write_sweep(const Outcome    &outcome,
                const int         layer,
                const Sweep      &sweep,
                const std::size_t first,
                ResultTable      &depths)
    {
      std::string             rows;
      std::vector<LimitedRun> runs;
      const double            tolerance = met_in_accuracies * outcome.setup.discretization.accuracy;
      std::string_view        last;
      for (std::size_t s = 0; s < sweep.segments.size(); ++s)
        {
          const Segment     &segment = sweep.segments[s];
          const DepthSample &old     = outcome.before[layer].samples[first + s],
                            &now     = outcome.after[layer].samples[first + s];
          if (now.kind == Gauge::Kind::none)
            continue;
          const std::string_view limit = limit_of(now, outcome.goal, tolerance);
          const double           time =
            outcome.setup.path.layers[layer].start + (segment.start + segment.end) / 2;
          rows += fmt::format(
            "{:.12g},{},{},{:.7g},{:.7g},{:.7g},{:.5g},{:.6g},{:.6g},{:.5g},{:.5g},{}\n",
            time,
            layer + 1,
            sweep.beam,
            segment.middle.x,
            segment.middle.y,
            segment.middle.z,
            now.target,
            old.power,
            now.power,
            old.depth,
            now.depth,
            limit);

          // A jump ends a run, so that each is one place.
          const bool goes_on = std::exchange(last, limit) == limit && s > 0 &&
                               norm(segment.middle - sweep.segments[s - 1].middle) <
                                 norm(segment.chord) + norm(sweep.segments[s - 1].chord);
          if (limit != "least power" && limit != "most power")
            continue;
          if (!goes_on)
            runs.push_back({limit, time, 0, segment.middle, now});
          LimitedRun &run = runs.back();
          run.length += norm(segment.chord);
          if (std::abs(now.depth - now.target) > std::abs(run.worst.depth - run.worst.target))
            std::tie(run.place, run.worst) = std::pair(segment.middle, now);
        }
      depths.append(rows);
      return runs;
    }
  } // namespace

  LimitedPlaces
  write_place_tables(const Outcome &outcome, const std::filesystem::path &directory)
  {
    ResultTable depths, limits;
    depths.open(
      directory / "depths.csv",
      "time_s,layer,laser,x_m,y_m,z_m,target_m,power_before_W,power_W,depth_before_m,depth_m,limit",
      {});
    limits.open(directory / "limits.csv",
                "time_s,layer,laser,x_m,y_m,z_m,length_m,power_W,target_m,depth_m,limit",
                {});

    LimitedPlaces limited{0, std::vector<double>(outcome.sweeps.size())};
    for (int layer = 0; layer < int(outcome.sweeps.size()); ++layer)
      {
        std::string rows;
        std::size_t first = 0;
        for (const Sweep &sweep : outcome.sweeps[layer])
          {
            for (const auto &[limit, time, length, place, sample] :
                 write_sweep(outcome, layer, sweep, first, depths))
              {
                const std::array<double, 7> numbers{
                  place.x, place.y, place.z, length, sample.power, sample.target, sample.depth};
                rows += fmt::format("{:.12g},{},{},{:.6g},{}\n",
                                    time,
                                    layer + 1,
                                    sweep.beam,
                                    fmt::join(numbers, ","),
                                    limit);
                limited.lengths[layer] += length;
                ++limited.count;
              }
            first += sweep.segments.size();
          }
        limits.append(rows);
      }
    depths.save();
    limits.save();
    return limited;
  }
} // namespace saiga
