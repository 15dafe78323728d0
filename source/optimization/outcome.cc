#include <saiga/base/logging.h>
#include <saiga/optimization/outcome.h>
#include <saiga/postprocess/result_table.h>
#include <saiga/simulation/results.h>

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

    /// Writes the rows of a @p layer: one for each segment to the @p depths, and one for each
    /// LimitedRun to the @p limits. Returns the number of those runs, and their length in m.
    std::pair<std::size_t, double>
    write_places(const Outcome &outcome, const int layer, ResultTable &depths, ResultTable &limits)
    {
      std::string rows;
      std::size_t first = 0, count = 0;
      double      total = 0;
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
              total += length;
              ++count;
            }
          first += sweep.segments.size();
        }
      limits.append(rows);
      return {count, total};
    }

    /// The dark time before a @p layer appears, in s.
    double
    pause_before(const Outcome &outcome, const int layer)
    {
      if (layer == 0)
        return 0;
      const std::vector<Layer> &layers = outcome.setup.path.layers;
      double                    lit    = 0;
      for (const Sweep &sweep : outcome.sweeps[layer - 1])
        lit = std::max(lit, sweep.segments.back().end);
      return std::max(layers[layer].start - layers[layer - 1].start - lit, 0.);
    }

    /// How the depths that have the full target are spread, in the layers from @p first to just
    /// before @p past. All entries are NaN if there are none.
    Json
    spread_of(const std::vector<LayerSurvey> &layers,
              const std::size_t               first,
              const std::size_t               past)
    {
      std::vector<float> depths, errors;
      for (std::size_t layer = first; layer < past; ++layer)
        for (const DepthSample &sample : layers[layer].samples)
          if (sample.kind == Gauge::Kind::full)
            {
              depths.push_back(sample.depth);
              errors.push_back(std::abs(sample.depth / sample.target - 1));
            }
      std::sort(depths.begin(), depths.end());
      std::sort(errors.begin(), errors.end());
      const auto quantile = [](const std::vector<float> &values, const double share) {
        return values.empty() ? NAN : values[std::lround(share * double(values.size() - 1))];
      };
      return {{"least_m", quantile(depths, 0)},
              {"percentile_5_m", quantile(depths, 0.05)},
              {"median_m", quantile(depths, 0.5)},
              {"percentile_95_m", quantile(depths, 0.95)},
              {"most_m", quantile(depths, 1)},
              {"nine_tenths_within", quantile(errors, 0.9)}};
    }
  } // namespace

  Json
  Outcome::write(const std::filesystem::path &directory) const
  {
    ResultTable depths, limits, layers;
    depths.open(
      directory / "depths.csv",
      "time_s,layer,laser,x_m,y_m,z_m,target_m,power_before_W,power_W,depth_before_m,depth_m,limit",
      {});
    limits.open(directory / "limits.csv",
                "time_s,layer,laser,x_m,y_m,z_m,length_m,power_W,target_m,depth_m,limit",
                {});
    layers.open(directory / "layers.csv",
                "layer,z_m,passes,pause_s,added_pause_s,hottest_before_K,hottest_K,"
                "shallow_before_m,median_before_m,deep_before_m,shallow_m,median_m,deep_m",
                {});

    // The report draws three layers: the last, the worst, and that which the range limits most.
    // Each has its score and its number.
    std::array<std::pair<double, int>, 3> drawn{};
    std::array<std::size_t, 4>            kinds{};
    std::size_t                           n_pieces = 0, n_limited = 0, n_unsettled = 0;
    double limited_length = 0, added_pause = 0, hottest_before = 0, hottest = 0;
    for (int layer = 0; layer < int(sweeps.size()); ++layer)
      {
        const auto [n_runs, limited] = write_places(*this, layer, depths, limits);
        for (const Sweep &sweep : sweeps[layer])
          n_pieces += sweep.pieces.size();

        const Json old = spread_of(before, layer, layer + 1),
                   now = spread_of(after, layer, layer + 1);
        std::vector<double> figures{layer > 0 ? before[layer - 1].hottest : NAN,
                                    layer > 0 ? after[layer - 1].hottest : NAN};
        for (const Json &spread : {old, now})
          for (const char *const key : {"percentile_5_m", "median_m", "percentile_95_m"})
            figures.push_back(spread.at(key));
        const LayerEffort &effort = efforts[layer];
        layers.append(fmt::format("{},{:.7g},{},{:.7g},{:.7g},{:.6g}\n",
                                  layer + 1,
                                  setup.path.layers[layer].top,
                                  effort.passes,
                                  pause_before(*this, layer),
                                  effort.added_pause,
                                  fmt::join(figures, ",")));
        for (const DepthSample &sample : after[layer].samples)
          ++kinds[int(sample.kind)];
        const std::array<double, 3> scores{
          double(!sweeps[layer].empty()), old.at("nine_tenths_within"), limited};
        for (int d = 0; d < 3; ++d)
          if (scores[d] >= drawn[d].first)
            drawn[d] = {scores[d], layer};
        n_limited += n_runs;
        limited_length += limited;
        n_unsettled += effort.is_settled ? 0 : 1;
        added_pause += effort.added_pause;
        hottest_before = std::max(hottest_before, before[layer].hottest);
        hottest        = std::max(hottest, after[layer].hottest);
      }
    for (ResultTable *const table : {&depths, &limits, &layers})
      table->save();

    Json outlines = Json::object();
    for (const auto &[score, layer] : drawn)
      if (score > 0)
        outlines[std::to_string(layer + 1)] =
          loops_of(setup.part->section(setup.path.layers[layer].top));
    write_json(directory / "outlines.json", outlines, -1);

    Json entry{{"target_depth_m", goal.depth},
               {"power_range_W", {goal.powers.least, goal.powers.most}},
               {"lone_track",
                {{"power_W", goal.usual.power},
                 {"speed_m_s", goal.usual.speed},
                 {"depth_m", goal.lone_depth}}},
               {"pieces", n_pieces},
               {"places", {{"full", kinds[0]}, {"thin", kinds[1]}, {"platform", kinds[2]}}},
               {"before", spread_of(before, 0, before.size())},
               {"after", spread_of(after, 0, after.size())},
               {"limited_places", n_limited},
               {"limited_length_m", limited_length},
               {"unsettled_layers", n_unsettled},
               {"added_pause_s", added_pause}};
    if (sweeps.size() > 1)
      entry["interlayer_K"] = {
        {"limit", goal.interlayer_limit}, {"before", hottest_before}, {"after", hottest}};
    return entry;
  }

  void
  tell_outcome(const Json &entry)
  {
    const Json &places = entry.at("places");
    if (places.at("full") > 0)
      for (const auto &[name, key] : {std::pair("Before", "before"), std::pair("After", "after")})
        {
          const Json &spread = entry.at(key);
          logging::info(fmt::format(
            "{}: the pool is {:.1f} to {:.1f} µm deep, and nine tenths of it are within {:.1f} % of the target.",
            name,
            1e6 * spread.at("least_m").get<double>(),
            1e6 * spread.at("most_m").get<double>(),
            100 * spread.at("nine_tenths_within").get<double>()));
        }
    if (places.at("thin") > 0)
      logging::info(fmt::format(
        "In {} more places the metal is thinner than the target, and is just melted through.",
        places.at("thin").get<std::size_t>()));
    if (places.at("platform") > 0)
      logging::info(
        "The layers next to the platform, which never melts, have the power of a lone track.");
    if (const double added = entry.at("added_pause_s"); added > 0)
      logging::info(fmt::format(
        "The pauses are {:.3g} s longer in all. Between layers the top reaches {:.1f} K, where it had {:.1f} K.",
        added,
        entry.at("interlayer_K").at("after").get<double>(),
        entry.at("interlayer_K").at("before").get<double>()));
    if (const std::size_t count = entry.at("limited_places"); count > 0)
      logging::info(fmt::format(
        "The range of powers keeps {:.3g} mm of the path from the target, in {} place{}: see limits.csv.",
        1e3 * entry.at("limited_length_m").get<double>(),
        count,
        count == 1 ? "" : "s"));
    if (const std::size_t count = entry.at("unsettled_layers"); count > 0)
      logging::warn(fmt::format(
        "the powers of {} layer{} had not come to rest by the last pass. The depths that are reported are still those of the written path.",
        count,
        count == 1 ? "" : "s"));
  }
} // namespace saiga
