#include "place_tables.h"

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
  } // namespace

  PlaceTables::PlaceTables(const Outcome &outcome, const std::filesystem::path &directory)
    : outcome(outcome)
  {
    depths.open(
      directory / "depths.csv",
      "time_s,layer,laser,x_m,y_m,z_m,target_m,power_before_W,power_W,depth_before_m,depth_m,limit",
      {});
    limits.open(directory / "limits.csv",
                "time_s,layer,laser,x_m,y_m,z_m,length_m,power_W,target_m,depth_m,limit",
                {});
  }

  double
  PlaceTables::add(const int layer)
  {
    double      limited = 0;
    std::size_t first   = 0;
    for (const Sweep &sweep : outcome.sweeps[layer])
      limited += add(layer, sweep, std::exchange(first, first + sweep.segments.size()));
    return limited;
  }

  double
  PlaceTables::add(const int layer, const Sweep &sweep, const std::size_t first)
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
        rows +=
          fmt::format("{:.12g},{},{},{:.7g},{:.7g},{:.7g},{:.5g},{:.6g},{:.6g},{:.5g},{:.5g},{}\n",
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

    std::string text;
    double      limited = 0;
    for (const auto &[limit, time, length, place, sample] : runs)
      {
        text += fmt::format(
          "{:.12g},{},{},{:.6g},{}\n",
          time,
          layer + 1,
          sweep.beam,
          fmt::join(
            std::array<double, 7>{
              place.x, place.y, place.z, length, sample.power, sample.target, sample.depth},
            ","),
          limit);
        limited += length;
      }
    limits.append(text);
    n_runs += runs.size();
    return limited;
  }

  std::size_t
  PlaceTables::finish()
  {
    depths.save();
    limits.save();
    return n_runs;
  }
} // namespace saiga
