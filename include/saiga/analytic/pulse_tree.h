#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/pulse_group.h>
#include <saiga/scan/pulse_trains.h>

#include <optional>

namespace saiga
{
  /// Which pulses are asked for, and how coarsely.
  struct PulseChoice
  {
    /// They fire from `since` on, and before `before`.
    double since = -infinity, before = infinity;

    /// Their fields will be smoothed to this σ², so they merge as if they had it.
    double least_variance = 0;

    /// For a rough field, groups merge as if their σ² were this many times as large.
    double leniency = 1;
  };

  /// Pulses as a binary tree of groups, which gives their field at any place and time from few
  /// terms. The groups within a train are not stored, so the size follows the number of moves.
  class PulseTree
  {
  public:
    /// @p trains are by beam, then by time. Groups merge once their length is @p merge_length times
    /// their σ. The top is so @p high above a Platform.
    PulseTree(std::vector<PulseTrain> trains,
              const Material         &material,
              double                  merge_length,
              double                  high = infinity);

    struct Node
    {
      PulseGroup group;
      /// Around the pulses' centres.
      Box box;
      /// The least σ² of the youngest pulse for which PulseGroup::append_pulses() may stand for the
      /// group. It is 0 for one or two pulses.
      double compact_variance = 0;

      /// The box, with room for the depth and the shape of the pulses out to so many @p sigmas.
      /// Their heat reaches no further than that of round pulses within it.
      Box
      reach(const double sigmas) const
      {
        const Vec3 excess = group.excess_reach(sigmas);
        return {box.lower - excess, box.upper + excess};
      }
    };

    /// Calls `visit(node, handed)` from the roots down, with each beam in the order of time. What
    /// it returns is handed to the node's children, and with nothing they are left out. A node
    /// whose `compact_variance` is 0 has none.
    template <typename Handed, typename Visit>
    void
    walk(const Handed &handed, const Visit &visit) const
    {
      for (const int root : roots)
        walk_from(root, handed, visit);
    }

    /// Merged pulses with the same field in @p region from @p start to @p end, with one for each
    /// spot of a profile. Those are left out that are felt there only once they have gained a σ² of
    /// @p most_variance.
    std::vector<Pulse>
    pulses_near(const Box         &region,
                double             start,
                double             end,
                double             most_variance,
                const PulseChoice &choice = {}) const;

    /// σ² at @p time of a pulse of @p group that fired at @p fired, in its sharpest direction.
    double
    variance(const PulseGroup &group, const double fired, const double time) const
    {
      return 2 * diffusivity * std::max(time - fired, 0.) +
             group.finest_radius() * group.finest_radius() / 4;
    }

    /// When that σ² is reached. The result may lie before the firing.
    double
    time_of_variance(const PulseGroup &group, const double fired, const double variance) const
    {
      return fired +
             (variance - group.finest_radius() * group.finest_radius() / 4) / (2 * diffusivity);
    }

    /// As they were given.
    std::vector<PulseTrain> trains;

    /// In σ². A pulse is left out where it is below exp(-12) = 6e-6 of its own peak.
    static constexpr double squared_reach = 24;

  private:
    /// Either a whole train, or the parent of two others.
    struct Branch
    {
      Node node;
      int  train = -1, first = -1, second = -1;
    };

    int
    build(int first, int past);

    double
    compact_variance(const PulseGroup &group) const;

    Node
    node_of(const PulseTrain &train, std::int64_t from, std::int64_t to) const;

    template <typename Handed, typename Visit>
    void
    walk_from(const int number, const Handed &handed, const Visit &visit) const
    {
      const Branch &branch = branches[number];
      if (branch.train >= 0)
        walk_train(trains[branch.train], 0, trains[branch.train].count, branch.node, handed, visit);
      else if (const std::optional<Handed> down = visit(branch.node, handed))
        for (const int child : {branch.first, branch.second})
          walk_from(child, *down, visit);
    }

    template <typename Handed, typename Visit>
    void
    walk_train(const PulseTrain  &train,
               const std::int64_t from,
               const std::int64_t to,
               const Node        &node,
               const Handed      &handed,
               const Visit       &visit) const
    {
      const std::optional<Handed> down = visit(node, handed);
      if (!down || to - from <= 2)
        return;
      const std::int64_t middle = from + (to - from + 2) / 4 * 2; // pairs are exact, so keep them
      walk_train(train, from, middle, node_of(train, from, middle), *down, visit);
      walk_train(train, middle, to, node_of(train, middle, to), *down, visit);
    }

    double              diffusivity, merge_length, height;
    std::vector<Branch> branches;
    std::vector<int>    roots;
  };
} // namespace saiga
