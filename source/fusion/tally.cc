#include <saiga/fusion/melt_criteria.h>
#include <saiga/fusion/tally.h>

namespace saiga
{
  namespace
  {
    constexpr std::size_t n_worst = 10;

    /// A place overheats if it melts this many times as deep as the part usually does, or if its
    /// mean preheat is above the usual one by this share of the rise from the platform to the
    /// liquidus.
    constexpr double deep_factor = 1.3, preheat_share = 0.25;

    /// A square with a smaller unfused share may have it from the error of its depths.
    constexpr double least_unfused = 0.02;

    /// Classes of depths are steps of 0.5 %, from a nanometre on. Those of preheats are 5 K wide.
    constexpr double classes_per_e_fold = 200, least_depth = 1e-9, preheat_step = 5;

    int
    class_of(const double depth)
    {
      return int(std::lround(classes_per_e_fold * std::log(std::max(depth / least_depth, 1.))));
    }

    double
    depth_of_class(const int number)
    {
      return number == 0 ? 0 : least_depth * std::exp(number / classes_per_e_fold);
    }

    int
    median_of(const std::map<int, double> &volumes)
    {
      double rest = 0;
      for (const auto &entry : volumes)
        rest += entry.second / 2;
      for (const auto &[number, volume] : volumes)
        if ((rest -= volume) <= 0)
          return number;
      return 0;
    }

    /// Whether a layer is so low that the platform's fixed temperature, not the scan, decides how
    /// deep it melts.
    bool
    is_held(const LayerMapper::Plan &plan)
    {
      // Under a platform that is this many of its depths away, a pool is as deep as without it.
      constexpr double depths = 1.5;
      return plan.grids.top - plan.grids.stack->bounding_box().lower.z <
             depths * std::max(plan.grids.pool.depth, plan.request.required_depth);
    }

    Vec3
    center_of(const Square &square, const LayerMapper::Plan &plan)
    {
      const double spacing = plan.request.spacing;
      return {(square.i + 0.5) * spacing, (square.j + 0.5) * spacing, plan.grids.top};
    }

    /// Among squares that are unfused throughout, the shallower is the worse.
    std::array<double, WorstPlace::n_kinds>
    scores_of(const Square &square, const LayerMapper::Plan &plan)
    {
      const double share = square.area / std::pow(plan.request.spacing, 2);
      return {share * square.unfused_share *
                (1 + 0.1 * plan.grids.pool.depth / (plan.grids.pool.depth + square.mean_depth)),
              square.greatest_depth,
              square.time < infinity ? square.mean_preheat : 0,
              square.aspect > keyhole_ratio ? square.aspect * square.greatest_depth : 0};
    }

    Json
    describe(const WorstPlace &place, const bool is_flagged)
    {
      constexpr std::array names{"unfused", "deep", "preheated", "keyhole"};
      const Square        &square = place.square;
      return {{"kind", names[place.kind]},
              {"flagged", is_flagged},
              {"layer", place.layer + 1},
              {"position_m", {place.point.x, place.point.y, place.point.z}},
              {"mean_depth_m", square.mean_depth},
              {"greatest_depth_m", square.greatest_depth},
              {"unfused_share", square.unfused_share},
              {"preheat_K", square.preheat},
              {"mean_preheat_K", square.mean_preheat},
              {"depth_over_width", square.aspect}};
    }

    /// The kinds take turns, and places that pass their kind's limit come first.
    Json
    list_worst(const std::vector<WorstPlace> &places,
               const double                   deep_limit,
               const double                   preheat_limit)
    {
      std::array<int, WorstPlace::n_kinds>            counts{};
      std::multimap<std::pair<bool, int>, WorstPlace> ranked;
      for (const WorstPlace &place : places)
        {
          const std::array flags{place.square.unfused_share > least_unfused,
                                 place.score > deep_limit,
                                 place.score > preheat_limit,
                                 true};
          ranked.emplace(std::pair(!flags[place.kind], counts[place.kind]++), place);
        }

      Json              listed = Json::array();
      std::vector<Vec3> taken;
      for (const auto &entry : ranked)
        if (const WorstPlace &place = entry.second;
            listed.size() < n_worst &&
            std::none_of(taken.begin(), taken.end(), [&](const Vec3 &point) {
              return norm(point - place.point) == 0;
            }))
          {
            listed.push_back(describe(place, !entry.first.first));
            taken.push_back(place.point);
          }
      return listed;
    }
  } // namespace

  std::vector<WorstPlace>
  Tally::worst_apart(std::vector<WorstPlace> places) const
  {
    std::stable_sort(places.begin(), places.end(), [](const WorstPlace &a, const WorstPlace &b) {
      return std::pair(a.kind, b.score) < std::pair(b.kind, a.score);
    });
    std::vector<WorstPlace> kept;
    std::size_t             first = 0;
    for (const WorstPlace &place : places)
      {
        if (!kept.empty() && kept.back().kind != place.kind)
          first = kept.size();
        if (kept.size() < first + n_worst &&
            std::none_of(
              kept.begin() + std::ptrdiff_t(first), kept.end(), [&](const WorstPlace &other) {
                return norm(other.point - place.point) < separation;
              }))
          kept.push_back(place);
      }
    return kept;
  }

  std::vector<WorstPlace>
  Tally::worst_of(const LayerMapper::Plan &plan, const std::vector<Square> &squares) const
  {
    std::vector<WorstPlace> places;
    for (const Square &square : squares)
      {
        const auto scores = scores_of(square, plan);
        for (int kind = int(is_held(plan)); kind < WorstPlace::n_kinds; ++kind)
          if (scores[kind] > 0)
            places.push_back({kind, plan.layer, center_of(square, plan), scores[kind], square});
      }
    return worst_apart(std::move(places));
  }

  std::vector<Moment>
  Tally::new_records(const LayerMapper::Plan &plan, const std::vector<Square> &squares) const
  {
    const auto rung_of = [](const WorstPlace &place) {
      return std::floor(std::log(place.score) / std::log(1.2));
    };
    std::array<double, WorstPlace::n_kinds> rungs{};
    rungs.fill(-infinity);
    for (const WorstPlace &place : worst)
      rungs[place.kind] = std::max(rungs[place.kind], rung_of(place));

    // A keyhole is worst where the pool is deepest, and a square that no beam has reached has none.
    // Preheat tells on the pool once that runs into other melt.
    std::vector<Moment> moments;
    for (const WorstPlace &place : worst_of(plan, squares))
      if (place.kind != WorstPlace::keyhole && rung_of(place) > rungs[place.kind])
        {
          rungs[place.kind] = infinity;
          if (const Square &square = place.square;
              square.time < infinity &&
              (place.kind != WorstPlace::unfused || square.unfused_share > least_unfused) &&
              (place.kind != WorstPlace::preheated ||
               square.mean_preheat > plan.grids.material.liquidus_temperature))
            moments.push_back({place.square.time, place.point});
        }
    return moments;
  }

  void
  Tally::add(const LayerMapper::Plan &plan, const std::vector<Square> &squares)
  {
    // A single layer may have no thickness that is known. Any then gives the same shares.
    const double thickness =
      plan.request.layer_thickness > 0 ? plan.request.layer_thickness : plan.grids.pool.depth;
    const bool     held      = is_held(plan);
    const Outline &rim       = *plan.grids.levels[0].sections[0].outline;
    const double   rim_width = plan.request.spacing / std::sqrt(2.) + plan.grids.pool.half_width;
    for (const Square &square : squares)
      {
        const double own = square.area * thickness, missed = own * square.unfused_share;
        volume += own;
        unfused += missed;
        if (held)
          unfused_held += missed;
        else if (missed > 0 && rim.nearest_edge(center_of(square, plan), rim_width).item >= 0)
          unfused_at_rim += missed;
        keyholed += square.aspect > keyhole_ratio ? own : 0;
        greatest_depth  = std::max<double>(greatest_depth, square.greatest_depth);
        highest_preheat = std::max<double>(highest_preheat, square.preheat);
        by_mean_depth[class_of(square.mean_depth)] += own;
        if (!held && square.time < infinity)
          by_heat[{class_of(square.greatest_depth),
                   int(std::lround(square.mean_preheat / preheat_step))}] += own;
      }
    required_depth = plan.request.required_depth;
    ++n_layers;
    n_held += int(held);

    for (const WorstPlace &place : worst_of(plan, squares))
      worst.push_back(place);
    worst = worst_apart(std::move(worst));
  }

  Json
  Tally::summary(const double melting_rise) const
  {
    std::map<int, double> by_depth, by_preheat;
    for (const auto &[classes, own] : by_heat)
      {
        by_depth[classes[0]] += own;
        by_preheat[classes[1]] += own;
      }
    const double usual_depth   = depth_of_class(median_of(by_depth)),
                 usual_preheat = preheat_step * median_of(by_preheat),
                 deep_limit    = by_heat.empty() ? greatest_depth :
                                                   std::max(deep_factor * usual_depth, required_depth),
                 preheat_limit =
                   by_heat.empty() ? highest_preheat : usual_preheat + preheat_share * melting_rise;
    double overheated = 0;
    for (const auto &[classes, own] : by_heat)
      if (depth_of_class(classes[0]) > deep_limit || preheat_step * classes[1] > preheat_limit)
        overheated += own;

    std::vector<double> sorted = errors;
    std::sort(sorted.begin(), sorted.end());
    const auto share = [&](const double part) {
      return volume > 0 ? std::min(part / volume, 1.) : 0;
    };
    return {{"layers", n_layers},
            {"held_layers", n_held},
            {"required_depth_m", required_depth},
            {"unfused_share", share(unfused)},
            {"held_share", share(unfused_held)},
            {"rim_share", share(unfused_at_rim)},
            {"overheated_share", share(overheated)},
            {"keyhole_share", share(keyholed)},
            {"median_depth_m", depth_of_class(median_of(by_mean_depth))},
            {"greatest_depth_m", greatest_depth},
            {"usual_depth_m", usual_depth},
            {"deep_limit_m", deep_limit},
            {"usual_preheat_K", usual_preheat},
            {"preheat_limit_K", preheat_limit},
            {"highest_preheat_K", highest_preheat},
            {"estimated_error", sorted.empty() ? 0 : sorted[9 * sorted.size() / 10]},
            {"worst_places", list_worst(worst, deep_limit, preheat_limit)}};
  }
} // namespace saiga
