#include <saiga/base/parallel/share_out.h>
#include <saiga/estimate/readings.h>
#include <saiga/geometry/inner_edges.h>
#include <saiga/postprocess/maps/top_temperature.h>

#include <boost/range/algorithm_ext/erase.hpp>

#include <numeric>

#include "base/sorting.h"
#include "geometry/polylines.h"
#include "simulation/probe_rows.h"

namespace saiga
{
  namespace
  {
    /// A sample has at least this many readings of a probe, or none. Fewer could not show its rise,
    /// its peak and its fall.
    constexpr std::size_t least_per_probe = 3;

    /// A point is read at these multiples of d²/4α, the time that heat needs from the beam to it.
    /// They cover the heat's arrival, its peak and its tail.
    constexpr std::array<double, 6> delays{0.3, 0.6, 1.2, 3, 8, 30};

    /// Without probes, the checked layers' paths are cut into about this many stretches in all.
    /// Each gets a point at the rim, and one at an inner edge.
    constexpr std::size_t n_stretches = 3;

    /// A layer's path is searched at about this many moves, which bounds the time on a large layer.
    constexpr std::size_t most_searched = 2000;

    /// The times and temperatures of a probe in the checked layers, and its peak rise in all.
    struct ProbeHistory
    {
      std::vector<std::pair<double, double>> rows;
      double                                 peak = 0;
    };

    std::vector<ProbeHistory>
    read_probes(const Case &setup, const std::set<int> &layers, const std::size_t n_probes)
    {
      const std::vector<Layer> &built    = setup.path.layers;
      const double              platform = setup.material.platform_temperature;
      std::vector<ProbeHistory> all(n_probes);
      read_probe_rows(setup, infinity, [&](double time, std::size_t probe, double temperature) {
        const int     layer   = setup.layer_at(time);
        ProbeHistory &history = all.at(probe);
        history.peak          = std::max(history.peak, std::abs(temperature - platform));
        // Just as a layer appears, the temperature jumps at its underside, and has no one value.
        if (layers.count(layer) > 0 && temperature != platform &&
            (layer == 0 || time > built[layer].start + time_slack(time)))
          history.rows.emplace_back(time, temperature);
      });
      return all;
    }

    /// The numbers of about @p count rows. They are spread evenly over a measure that has a third
    /// each for the temperature's rise, its change and its bend.
    std::set<std::size_t>
    choose_rows(const ProbeHistory &history, const double platform, const std::size_t count)
    {
      // A row that outweighs its share is still chosen once only. The places that this leaves are
      // dealt to the other rows, in so many rounds at most.
      constexpr int most_rounds = 3;

      const std::size_t n  = history.rows.size();
      const auto        at = [&](const std::size_t i) {
        return history.rows[std::min(i, n - 1)].second - platform;
      };
      std::vector<double> weights(n);
      for (int order = 0; order < 3; ++order)
        {
          std::vector<double> terms(n);
          for (std::size_t i = 0; i < n; ++i)
            {
              const double before = at(std::max<std::size_t>(i, 1) - 1);
              terms[i]            = std::abs(
                order == 0 ? at(i) : at(i) - (order == 1 ? before : (before + at(i + 1)) / 2));
            }
          const double sum = std::accumulate(terms.begin(), terms.end(), 1e-300);
          for (std::size_t i = 0; i < n; ++i)
            weights[i] += terms[i] / sum;
        }

      std::set<std::size_t> chosen;
      for (int round = 0; round < most_rounds && chosen.size() < std::min(count, n); ++round)
        {
          const double share =
            std::accumulate(weights.begin(), weights.end(), 0.) / double(count - chosen.size());
          double passed = share / 2;
          for (std::size_t i = 0; i < n && share > 0; ++i)
            if ((passed += weights[i]) >= share)
              {
                chosen.insert(i);
                weights[i] = 0;
                passed     = std::fmod(passed, share);
              }
        }
      return chosen;
    }

    /// Where and when a beam comes nearest to some places.
    struct Approach
    {
      double distance = infinity, time = 0;
      Vec3   point;

      void
      offer(const Move &move, const Vec3 &place)
      {
        const Vec3   nearest = nearest_on_segment(place, move.from, move.to);
        const double length  = norm(move.to - move.from);
        if (norm(nearest - place) < distance)
          *this = {norm(nearest - place),
                   move.start + (length > 0 ? norm(nearest - move.from) / length : 0) *
                                  (move.end - move.start),
                   place};
      }
    };

    /// In an alloy, a reading near the beam takes seconds, and so does each further time slab. So a
    /// layer is read at one time: just before the next, or a last one once the heat of its first
    /// half has spread over a cell. Returns that time, and keeps the @p moves that end that half.
    double
    time_for_alloy(const Case        &setup,
                   const int          layer,
                   const double       cell_size,
                   std::vector<Move> &moves)
    {
      const double spreading = cell_size * cell_size / setup.material.diffusivity();
      moves.resize((moves.size() + 1) / 2);
      const double half = moves.empty() ? 0 : moves.back().end;
      boost::remove_erase_if(moves, [&](const Move &move) { return move.end < half - spreading; });
      return layer + 1 < setup.n_layers() ? last_time_of(setup.path, layer) :
                                            std::min(half + spreading, setup.end_of_layer(layer));
    }
  } // namespace

  std::vector<Reading>
  sample_of_probes(const Case &setup, const std::set<int> &layers, const std::size_t sample_size)
  {
    const std::vector<Vec3>           points = setup.parameters.points("Output/Probes");
    std::vector<std::vector<Reading>> sample(1);
    ranks::on_first([&] {
      const std::vector<ProbeHistory> all = read_probes(setup, layers, points.size());
      // Of many probes, some are taken that are spread over the range of their peaks.
      const auto        order = order_by(all.size(), [&](const int p) { return -all[p].peak; });
      const std::size_t n     = std::min(all.size(), sample_size / least_per_probe);
      for (std::size_t k = 0; k < n; ++k)
        {
          const std::size_t probe  = order[k * all.size() / n];
          const auto &[rows, peak] = all[probe];
          const double rise        = std::max(peak, least_judged_rise);
          for (const std::size_t row :
               choose_rows(all[probe], setup.material.platform_temperature, sample_size / n))
            sample[0].push_back(
              {int(probe), points[probe], rows[row].first, rows[row].second, rise});
        }
    });
    tell_all_ranks(sample);
    sort_by(sample[0], &Reading::time);
    return sample[0];
  }

  std::vector<Reading>
  readings_at_walls(const Case &setup, const std::set<int> &layers, const double cell_size)
  {
    // In cells. A smaller step or notch changes the temperature too little to get a point.
    constexpr double least_edge_size = 1. / 8;

    const InnerEdges     finder(*setup.part);
    std::vector<Reading> readings;
    int                  count = 0;
    for (const int layer : layers)
      {
        const double  top = setup.path.layers[layer].top, end = setup.end_of_layer(layer);
        const Outline rim   = setup.part->section(top);
        Box           below = setup.part->bounding_box();
        below.lower.z       = top - cell_size;
        below.upper.z       = top;
        const auto    edges = finder.in(below, cell_size, least_edge_size * cell_size);
        const BoxTree tree  = tree_of(edges, &InnerEdge::point);

        std::vector<Move> moves = setup.moves_of_layer(layer);
        boost::remove_erase_if(moves, [&](const Move &move) { return move.start >= end; });
        const bool   is_alloy    = setup.material.transform != nullptr;
        const double alloys_time = is_alloy ? time_for_alloy(setup, layer, cell_size, moves) : 0;
        std::vector<Approach> nearest(
          2 * (is_alloy ? 1 : std::max<std::size_t>(n_stretches / layers.size(), 1)));
        for (std::size_t m = 0; m < moves.size(); m += 1 + moves.size() / most_searched)
          for (const double share : {0., 0.5, 1.})
            {
              const Vec3        beam    = between(moves[m].from, moves[m].to, share);
              const std::size_t stretch = m * (nearest.size() / 2) / moves.size();
              if (const int edge = rim.nearest_edge(beam).item; edge >= 0)
                {
                  const Vec3 wall =
                    nearest_on_segment(beam, rim.edges()[edge].from, rim.edges()[edge].to);
                  nearest[2 * stretch].offer(moves[m], {wall.x, wall.y, top});
                }
              if (const int edge =
                    tree
                      .nearest({beam, beam},
                               [&](const int e) { return norm(edges[e].point - beam); })
                      .item;
                  edge >= 0) // above it, since its own temperature is not to be had to the accuracy
                nearest[2 * stretch + 1].offer(moves[m],
                                               {edges[edge].point.x, edges[edge].point.y, top});
            }

        for (const auto &[distance, time, point] : nearest)
          {
            const double way   = std::max(distance, setup.least_spot_radius()),
                         alpha = setup.material.diffusivity();
            if (distance < infinity && is_alloy)
              readings.push_back({count, point, alloys_time});
            else if (distance < infinity)
              for (const double delay : delays)
                readings.push_back(
                  {count, point, std::min(time + delay * way * way / (4 * alpha), end)});
            ++count;
          }
      }
    sort_by(readings, &Reading::time);
    return readings;
  }
} // namespace saiga
