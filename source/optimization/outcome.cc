#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>
#include <saiga/optimization/outcome.h>
#include <saiga/postprocess/result_table.h>
#include <saiga/simulation/results.h>

#include <fmt/format.h>

#include "place_tables.h"

namespace saiga
{
  namespace
  {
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
    const LimitedPlaces places = write_place_tables(*this, directory);
    ResultTable         layers;
    layers.open(directory / "layers.csv",
                "layer,z_m,passes,pause_s,added_pause_s,hottest_before_K,hottest_K,"
                "shallow_before_m,median_before_m,deep_before_m,shallow_m,median_m,deep_m",
                {});

    // The report draws three layers: the last, the worst, and that which the range limits most.
    // Each has its score and its number.
    std::array<std::pair<double, int>, 3> drawn{};
    std::array<std::size_t, 4>            kinds{};
    std::size_t                           n_pieces = 0, n_unsettled = 0;
    double limited_length = 0, added_pause = 0, hottest_before = 0, hottest = 0;
    for (int layer = 0; layer < int(sweeps.size()); ++layer)
      {
        const double limited = places.lengths[layer];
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
        limited_length += limited;
        n_unsettled += effort.is_settled ? 0 : 1;
        added_pause += effort.added_pause;
        hottest_before = std::max(hottest_before, before[layer].hottest);
        hottest        = std::max(hottest, after[layer].hottest);
      }
    layers.save();

    Json outlines = Json::object();
    for (const auto &[score, layer] : drawn)
      if (score > 0)
        outlines[std::to_string(layer + 1)] =
          loops_of(setup.part->section(setup.path.layers[layer].top));
    ranks::on_first([&] { write_file(directory / "outlines.json", outlines.dump()); });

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
               {"limited_places", places.count},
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
