#include <saiga/analytic/pulse_tree.h>
#include <saiga/scan/beam_profile.h>

namespace saiga
{
  PulseTree::PulseTree(std::vector<PulseTrain> given,
                       const Material         &material,
                       const double            merge_length,
                       const double            high)
    : trains(std::move(given))
    , diffusivity(material.diffusivity())
    , merge_length(merge_length)
    , height(high)
  {
    for (int first = 0, past = 0; first < int(trains.size()); first = past)
      {
        while (past < int(trains.size()) && trains[past].first.beam == trains[first].first.beam)
          ++past;
        roots.push_back(build(first, past));
      }
  }

  int
  PulseTree::build(const int first, const int past)
  {
    Branch branch;
    if (past - first == 1)
      branch = {node_of(trains[first], 0, trains[first].count), first};
    else
      {
        branch.first      = build(first, (first + past) / 2);
        branch.second     = build((first + past) / 2, past);
        const Node &later = branches[branch.second].node;
        branch.node       = branches[branch.first].node;
        branch.node.group.merge(later.group);
        branch.node.box.add(later.box);
        branch.node.compact_variance = compact_variance(branch.node.group);
      }
    branches.push_back(branch);
    return int(branches.size()) - 1;
  }

  /// With this σ², the group's length is about `merge_length` times σ.
  double
  PulseTree::compact_variance(const PulseGroup &group) const
  {
    // The error of two Gauss points grows with the fourth power of a group's length and duration,
    // and with the first power of its scatter. These weights set the last two against the length,
    // whose square is 12 times the variance of the places.
    constexpr double duration_weight = 6, scatter_weight = 1e3;

    // Pulses of different depths merge once their σ² downward differ by less than a tenth.
    constexpr double depth_weight = 6;

    // The scatter is the variance of the places about the line of append_pulses().
    const Vec3  &drift   = group.covariance_with_time;
    const double square  = merge_length * merge_length,
                 scatter = group.place_variance -
                           (group.time_variance > 0 ? dot(drift, drift) / group.time_variance : 0),
                 by_duration = duration_weight * merge_length * diffusivity *
                               (group.last_time - group.first_time),
                 depths =
                   group.most_depth * group.most_depth - group.least_depth * group.least_depth;
    const double usual = std::max({12 * group.place_variance,
                                   by_duration,
                                   scatter_weight * scatter / square,
                                   depth_weight * depths}) /
                         square;

    // In a part that is thinner than the spot, a young field changes in the time that heat needs to
    // reach the platform, as if the pulse were no larger than the part is high.
    const double excess = variance(group, 0, 0) - height * height / 4;
    return excess <= 0 ? usual : std::max(usual, excess + by_duration / square);
  }

  PulseTree::Node
  PulseTree::node_of(const PulseTrain &train, const std::int64_t from, const std::int64_t to) const
  {
    const auto   count  = double(to - from);
    const double spread = (count * count - 1) / 12, dt = train.interval;
    const Pulse  first = train[double(from)], last = train[double(to - 1)];

    Node node{{train[double(from + to - 1) / 2], first.time, last.time, first.depth, first.depth},
              {first.position, first.position}};
    node.group.energy *= count;
    node.group.time_variance        = spread * dt * dt;
    node.group.place_variance       = spread * dot(train.advance, train.advance);
    node.group.covariance_with_time = spread * dt * train.advance;
    node.box.add(last.position);
    if (to - from > 2)
      node.compact_variance = compact_variance(node.group);
    return node;
  }

  std::vector<Pulse>
  PulseTree::pulses_near(const Box         &region,
                         const double       start,
                         const double       end,
                         const double       most_variance,
                         const PulseChoice &choice) const
  {
    const double since = choice.since, before = choice.before, least = choice.least_variance;
    const double sigmas = std::sqrt(squared_reach);

    std::vector<Pulse> pulses, pair;
    walk(true, [&](const Node &node, bool) -> std::optional<bool> {
      const PulseGroup &group = node.group;
      // Heat is felt in the region only once it has this σ².
      const double felt = node.reach(sigmas).squared_distance(region) / squared_reach;
      if (group.first_time > end + time_slack(end) || group.first_time >= before ||
          group.last_time < since ||
          felt > std::max(variance(group, group.first_time, end), least) ||
          std::max(felt, variance(group, group.last_time, start)) >
            most_variance + variance(group, 0, 0))
        return std::nullopt;

      const bool   has_fired = group.last_time <= start + time_slack(start);
      const bool   is_far    = felt > std::max(variance(group, 0, 0), least);
      const bool   is_chosen = group.first_time >= since && group.last_time < before;
      const double sharpest  = std::max({variance(group, group.last_time, start), felt, least});
      if (node.compact_variance >
          ((has_fired || is_far) && is_chosen ? choice.leniency * sharpest : 0))
        return true;

      // A node that is not chosen whole is a pair, of which one pulse is.
      pair.clear();
      group.append_pulses(pair);
      for (std::size_t i = group.first_time < since ? 1 : 0;
           i < pair.size() - (group.last_time >= before ? 1 : 0);
           ++i)
        append_spots(
          pair[i],
          std::max(std::max(variance(group, pair[i].time, start), felt) - variance(group, 0, 0),
                   least - group.spot_radius * group.spot_radius / 4),
          pulses);
      return std::nullopt;
    });
    return pulses;
  }
} // namespace saiga
