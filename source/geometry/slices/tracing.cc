#include "tracing.h"

#include <numeric>
#include <tuple>

#include "circulation.h"

namespace saiga
{
  namespace
  {
    /// An edge, or a stretch of it, from one node to another.
    struct EdgeSpan
    {
      int from, to, edge;
    };

    /// All edges between two nodes.
    struct Link
    {
      std::array<int, 2> nodes;
      /// How many edges start at each of the two.
      std::array<int, 2> starts;
      /// The least number of these edges, and of their bodies.
      int edge, body;
      /// How many polylines take it.
      int  uses      = 0;
      bool is_traced = false;
    };

    /// One direction of a run of links that has no junction within it.
    struct Arc
    {
      /// Each link, with the side of it at which it is entered.
      std::vector<std::pair<int, int>> steps;
      /// How often the edges run this way, and then how many more loops may take it.
      int count = 0;
      /// The arc in the other direction, or -1.
      int  twin    = -1;
      bool is_used = false;
    };

    /// The plane graph of the edges. Its nodes and links are numbered by their places alone.
    class Graph
    {
    public:
      Graph(const std::vector<Outline::Edge> &edges,
            const double                      tolerance,
            const bool                        may_overlap,
            const std::vector<int>           &bodies)
        : tolerance(tolerance)
      {
        // Sound edges match exactly, and then even the shortest is kept.
        link(weld(edges, 0), bodies);
        if (!has_junction())
          return;
        const std::vector<EdgeSpan> spans = weld(edges, tolerance);
        link(spans, bodies);
        if (may_overlap && has_junction())
          link(cut_at_nodes(spans), bodies);
      }

      Tracing
      trace()
      {
        // A repeated edge that is shorter than this many tolerances comes from welding, and gets no
        // warning.
        constexpr double least_reported = 10;

        Tracing result;
        for (const bool from_junctions : {true, false})
          for (int node = 0; node < int(nodes.size()); ++node)
            if (is_junction(node) == from_junctions)
              for (int at = first_link[node]; at < first_link[node + 1]; ++at)
                if (!links[links_at[at]].is_traced)
                  add_arcs(node, links_at[at]);

        if (has_junction())
          balance();
        for (int arc = 0; arc < int(arcs.size()); ++arc)
          leaving.emplace_back(tail(arcs[arc]), arc);
        std::sort(leaving.begin(), leaving.end());
        place_in_path.assign(nodes.size(), -1);
        for (int arc = 0; arc < int(arcs.size()); ++arc)
          while (arcs[arc].count > 0)
            walk_from(arc);

        for (int a = 0; a < int(arcs.size()); ++a)
          if (const Arc &arc = arcs[a]; !arc.is_used && (arc.twin < a || arcs[arc.twin].is_used))
            (arc.twin < 0 ? result.open : result.sheets).push_back(polyline(arc.steps));
        std::stable_sort(loops.begin(), loops.end(), [&](const auto &a, const auto &b) {
          return is_earlier(a[0], b[0]);
        });
        for (const auto &steps : loops)
          result.closed.push_back(polyline(steps));
        for (const Link &link : links)
          if (link.starts[0] + link.starts[1] > link.uses &&
              length(link) > least_reported * tolerance)
            result.repeat = nodes[link.nodes[0]];
        return result;
      }

    private:
      using Step = std::pair<int, int>;

      /// Makes the nodes, and returns a span for each edge.
      std::vector<EdgeSpan>
      weld(const std::vector<Outline::Edge> &edges, const double reach)
      {
        // Ends are sorted along a direction with this slope. Walls often follow an axis or a
        // diagonal, and all ends of one would then have the same key.
        constexpr double sweep_slope = 0.7548;

        nodes.clear();
        nodes.reserve(edges.size());
        const auto key = [](const Vec3 &x) {
          return x.x + sweep_slope * x.y;
        };
        std::vector<std::tuple<double, double, int>> ends;
        ends.reserve(2 * edges.size());
        for (const Outline::Edge &edge : edges)
          for (const Vec3 &end : {edge.from, edge.to})
            ends.emplace_back(key(end), end.y, int(ends.size()));
        std::sort(ends.begin(), ends.end());

        std::vector<EdgeSpan> spans(edges.size());
        for (const auto &[along, y, number] : ends)
          {
            const Vec3 &end  = number % 2 == 0 ? edges[number / 2].from : edges[number / 2].to;
            EdgeSpan   &span = spans[number / 2];
            int        &node = number % 2 == 0 ? span.from : span.to;
            span.edge        = number / 2;
            node             = int(nodes.size());
            for (int n = node - 1; n >= 0 && along - key(nodes[n]) <= 2 * reach; --n)
              if (norm(nodes[n] - end) <= reach)
                node = n;
            if (node == int(nodes.size()))
              nodes.push_back(end);
          }
        return spans;
      }

      /// Cuts each span at the nodes that lie on it, so that edges which overlap share their links.
      std::vector<EdgeSpan>
      cut_at_nodes(const std::vector<EdgeSpan> &spans) const
      {
        std::vector<Box> boxes;
        boxes.reserve(nodes.size());
        for (const Vec3 &node : nodes)
          boxes.push_back({node, node});
        const BoxTree         tree(boxes);
        std::vector<EdgeSpan> pieces;
        for (const EdgeSpan &span : spans)
          {
            const Vec3                         &a = nodes[span.from], &b = nodes[span.to];
            std::vector<std::pair<double, int>> cuts{{infinity, span.to}};
            tree.for_each_near(box_of({a, b}), tolerance, [&](const int n) {
              if (n != span.from && n != span.to &&
                  norm(nodes[n] - nearest_on_segment(nodes[n], a, b)) <= tolerance)
                cuts.emplace_back(dot(nodes[n] - a, b - a), n);
            });
            std::sort(cuts.begin(), cuts.end());
            for (std::size_t c = 0; c < cuts.size(); ++c)
              pieces.push_back(
                {c == 0 ? span.from : cuts[c - 1].second, cuts[c].second, span.edge});
          }
        return pieces;
      }

      void
      link(const std::vector<EdgeSpan> &spans, const std::vector<int> &bodies)
      {
        std::vector<std::array<int, 4>> sorted;
        sorted.reserve(spans.size());
        for (const auto &[from, to, edge] : spans)
          if (from != to)
            sorted.push_back({std::min(from, to), std::max(from, to), edge, from < to ? 0 : 1});
        links.clear();
        links.reserve(sorted.size());
        std::sort(sorted.begin(), sorted.end());
        first_link.assign(nodes.size() + 1, 0);
        for (const auto &[a, b, edge, side] : sorted)
          {
            const int body = bodies.empty() ? 0 : bodies[edge];
            if (links.empty() || links.back().nodes != std::array{a, b})
              {
                links.push_back({{a, b}, {0, 0}, edge, body});
                ++first_link[a];
                ++first_link[b];
              }
            ++links.back().starts[side];
            links.back().body = std::min(links.back().body, body);
          }
        std::partial_sum(first_link.begin(), first_link.end(), first_link.begin());
        links_at.resize(2 * links.size());
        for (int l = 0; l < int(links.size()); ++l)
          for (const int node : links[l].nodes)
            links_at[--first_link[node]] = l;
      }

      /// Follows the links from @p start to the next junction, or all the way round.
      void
      add_arcs(const int start, int next)
      {
        constexpr int many = std::numeric_limits<int>::max();
        Arc           along{{}, many}, against{{}, many};
        double        vote = 0;
        for (int node = start;;)
          {
            Link     &link = links[next];
            const int side = link.nodes[0] == node ? 0 : 1;
            link.is_traced = true;
            along.steps.emplace_back(next, side);
            along.count   = std::min(along.count, link.starts[side]);
            against.count = std::min(against.count, link.starts[1 - side]);
            vote += length(link) * std::clamp(link.starts[side] - link.starts[1 - side], -1, 1);
            if (node = link.nodes[1 - side]; node == start || is_junction(node))
              break;
            next = links_at[first_link[node]] + links_at[first_link[node] + 1] - next;
          }
        if (along.count == 0 && against.count == 0)
          (vote >= 0 ? along : against).count = 1;
        if (against.count > 0)
          for (auto step = along.steps.rbegin(); step != along.steps.rend(); ++step)
            against.steps.emplace_back(step->first, 1 - step->second);
        if (along.count > 0 && against.count > 0)
          std::tie(along.twin, against.twin) = std::pair(int(arcs.size()) + 1, int(arcs.size()));
        for (Arc *arc : {&along, &against})
          if (arc->count > 0)
            arcs.push_back(std::move(*arc));
      }

      void
      balance()
      {
        std::vector<Way> ways;
        for (const Arc &arc : arcs)
          {
            ways.push_back({tail(arc), head(arc), 0, arc.count});
            for (const Step &step : arc.steps)
              ways.back().length += length(links[step.first]);
          }
        const std::vector<int> counts = balanced_counts(ways, int(nodes.size()));
        for (std::size_t arc = 0; arc < arcs.size(); ++arc)
          arcs[arc].count = counts[arc];
      }

      /// Takes a loop off the path whenever that meets itself, and backs out of dead ends.
      void
      walk_from(const int first)
      {
        std::vector<int> path{first};
        place_in_path[tail(arcs[first])] = 0;
        while (!path.empty())
          if (const int node = head(arcs[path.back()]), place = place_in_path[node]; place >= 0)
            {
              add_loop({path.begin() + place, path.end()});
              path.resize(place);
            }
          else if (const int next = leftmost_after(arcs[path.back()]); next >= 0)
            {
              place_in_path[node] = int(path.size());
              path.push_back(next);
            }
          else
            {
              // Where the only way on is the way back, the two cancel.
              Arc &arc = arcs[path.back()];
              if (arc.twin >= 0 && arcs[arc.twin].count > 0)
                --arcs[arc.twin].count;
              --arc.count;
              place_in_path[tail(arc)] = -1;
              path.pop_back();
            }
      }

      /// The material is on the left, so the sharpest turn that way stays with the same body.
      int
      leftmost_after(const Arc &arc) const
      {
        // In radians. A turn this near to half a circle is the way back, which comes last whichever
        // side rounding has put it on.
        constexpr double reversal_margin = 1e-3;

        int    best    = -1;
        double largest = -infinity;
        for (auto out = std::lower_bound(leaving.begin(), leaving.end(), std::pair(head(arc), 0));
             out != leaving.end() && out->first == head(arc);
             ++out)
          if (const Arc &next = arcs[out->second]; next.count > 0 && out->second != arc.twin)
            {
              const Vec3   a = direction(arc.steps.back()), b = direction(next.steps[0]);
              const double angle = std::atan2(cross(a, b).z, dot(a, b)),
                           turn  = angle > pi - reversal_margin ? -pi : angle;
              if (turn > largest)
                std::tie(best, largest) = std::pair(out->second, turn);
            }
        return best;
      }

      void
      add_loop(const std::vector<int> &path)
      {
        std::vector<Step> &steps = loops.emplace_back();
        for (const int arc : path)
          {
            --arcs[arc].count;
            arcs[arc].is_used              = true;
            place_in_path[tail(arcs[arc])] = -1;
            steps.insert(steps.end(), arcs[arc].steps.begin(), arcs[arc].steps.end());
          }
        // Checkpoints know a part by the sequence of its corners, which follows the file's.
        std::rotate(
          steps.begin(),
          std::min_element(steps.begin(),
                           steps.end(),
                           [&](const Step &a, const Step &b) { return is_earlier(a, b); }),
          steps.end());
      }

      RawContour
      polyline(const std::vector<Step> &steps)
      {
        RawContour contour{
          {nodes[links[steps[0].first].nodes[steps[0].second]]}, 0, links[steps[0].first].body};
        contour.points.reserve(steps.size() + 1);
        contour.copies = links[steps[0].first].starts[steps[0].second];
        for (const auto &[link, side] : steps)
          {
            contour.copies = std::max(std::min(contour.copies, links[link].starts[side]), 1);
            contour.points.push_back(nodes[links[link].nodes[1 - side]]);
            ++links[link].uses;
            contour.body = std::min(contour.body, links[link].body);
          }
        return contour;
      }

      bool
      is_earlier(const Step &a, const Step &b) const
      {
        return links[a.first].edge < links[b.first].edge;
      }

      bool
      is_junction(const int node) const
      {
        return first_link[node + 1] - first_link[node] != 2;
      }

      bool
      has_junction() const
      {
        for (int node = 0; node < int(nodes.size()); ++node)
          if (is_junction(node) && first_link[node + 1] > first_link[node])
            return true;
        return false;
      }

      int
      tail(const Arc &arc) const
      {
        return links[arc.steps[0].first].nodes[arc.steps[0].second];
      }

      int
      head(const Arc &arc) const
      {
        return links[arc.steps.back().first].nodes[1 - arc.steps.back().second];
      }

      Vec3
      direction(const Step &step) const
      {
        const auto &ends = links[step.first].nodes;
        return nodes[ends[1 - step.second]] - nodes[ends[step.second]];
      }

      double
      length(const Link &link) const
      {
        return norm(nodes[link.nodes[1]] - nodes[link.nodes[0]]);
      }

      std::vector<Vec3> nodes;
      std::vector<Link> links;
      /// The links of node n are those in `links_at` from `first_link[n]` up to the next node's.
      std::vector<int> first_link, links_at;
      std::vector<Arc> arcs;
      /// Each arc after the node that it leaves, sorted.
      std::vector<std::pair<int, int>> leaving;
      std::vector<int>                 place_in_path;
      std::vector<std::vector<Step>>   loops;
      double                           tolerance;
    };
  } // namespace

  Tracing
  trace(const std::vector<Outline::Edge> &edges,
        const double                      tolerance,
        const bool                        may_overlap,
        const std::vector<int>           &bodies)
  {
    return Graph(edges, tolerance, may_overlap, bodies).trace();
  }
} // namespace saiga
