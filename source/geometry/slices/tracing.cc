#include "tracing.h"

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

    /// The way from a node to a neighbour. Step s and the one back, s ^ 1, stand for all edges
    /// between the two.
    struct Step
    {
      int from, to;
      /// The least number of these edges, and of their bodies.
      int edge, body;
      /// How many edges run this way, and how many polylines do.
      int  given = 0, uses = 0;
      bool is_traced = false;
    };

    /// A run of steps that has no junction within it. The count of its Way is how many more loops
    /// may take it.
    struct Arc
    {
      std::vector<int> steps;
      /// The arc in the other direction, or -1.
      int  twin    = -1;
      bool is_used = false;
    };

    /// The plane graph of the edges. Its nodes and steps are numbered by their places alone.
    class Graph
    {
    public:
      Graph(const Edges            &edges,
            const double            tolerance,
            const bool              may_overlap,
            const std::vector<int> &bodies)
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

        for (const bool from_junctions : {true, false})
          for (const Node &node : nodes)
            for (const int step : node.steps)
              if (node.is_junction() == from_junctions && !steps[step].is_traced)
                add_arcs(step);
        balance_counts(ways, int(nodes.size()));
        for (int arc = 0; arc < int(arcs.size()); ++arc)
          while (ways[arc].count > 0)
            walk_from(arc);

        Tracing result;
        for (int a = 0; a < int(arcs.size()); ++a)
          if (const Arc &arc = arcs[a]; !arc.is_used && (arc.twin < a || arcs[arc.twin].is_used))
            (arc.twin < 0 ? result.open : result.sheets).push_back(polyline(arc.steps));

        // Checkpoints know a part by the sequence of its corners, which follows the file's.
        const auto is_earlier = [&](const int a, const int b) {
          return steps[a].edge < steps[b].edge;
        };
        for (std::vector<int> &loop : loops)
          std::rotate(
            loop.begin(), std::min_element(loop.begin(), loop.end(), is_earlier), loop.end());
        std::stable_sort(loops.begin(), loops.end(), [&](const auto &a, const auto &b) {
          return is_earlier(a[0], b[0]);
        });
        for (const std::vector<int> &loop : loops)
          result.closed.push_back(polyline(loop));

        for (int s = 0; s < int(steps.size()); s += 2)
          if (steps[s].given + steps[s ^ 1].given > steps[s].uses + steps[s ^ 1].uses &&
              norm(direction(s)) > least_reported * tolerance)
            result.repeat = nodes[steps[s].from].point;
        return result;
      }

    private:
      struct Node
      {
        Vec3 point;
        /// Those that leave it.
        std::vector<int> steps = {}, arcs = {};
        /// Its index in the path that is being walked, or -1.
        int place_in_path = -1;

        bool
        is_junction() const
        {
          return !steps.empty() && steps.size() != 2;
        }
      };

      /// Makes the nodes, and returns a span for each edge.
      std::vector<EdgeSpan>
      weld(const Edges &edges, const double reach)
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
            for (int n = node - 1; n >= 0 && along - key(nodes[n].point) <= 2 * reach; --n)
              if (norm(nodes[n].point - end) <= reach)
                node = n;
            if (node == int(nodes.size()))
              nodes.push_back({end});
          }
        return spans;
      }

      /// Cuts each span at the nodes that lie on it, so that edges which overlap share their steps.
      std::vector<EdgeSpan>
      cut_at_nodes(const std::vector<EdgeSpan> &spans) const
      {
        const BoxTree         tree = tree_of(nodes, &Node::point);
        std::vector<EdgeSpan> pieces;
        for (const EdgeSpan &span : spans)
          {
            const Vec3 &a = nodes[span.from].point, &b = nodes[span.to].point;
            std::vector<std::pair<double, int>> cuts{{infinity, span.to}};
            tree.for_each_near(box_of({a, b}), tolerance, [&](const int n) {
              if (const Vec3 &x = nodes[n].point;
                  n != span.from && n != span.to &&
                  norm(x - nearest_on_segment(x, a, b)) <= tolerance)
                cuts.emplace_back(dot(x - a, b - a), n);
            });
            std::sort(cuts.begin(), cuts.end());
            for (std::size_t c = 0; c < cuts.size(); ++c)
              pieces.push_back(
                {c == 0 ? span.from : cuts[c - 1].second, cuts[c].second, span.edge});
          }
        return pieces;
      }

      /// Makes the steps.
      void
      link(const std::vector<EdgeSpan> &spans, const std::vector<int> &bodies)
      {
        std::vector<std::array<int, 4>> sorted;
        sorted.reserve(spans.size());
        for (const auto &[from, to, edge] : spans)
          if (from != to)
            sorted.push_back({std::min(from, to), std::max(from, to), edge, from < to ? 0 : 1});
        std::sort(sorted.begin(), sorted.end());

        steps.clear();
        steps.reserve(2 * sorted.size());
        for (const auto &[a, b, edge, is_back] : sorted)
          {
            const int body = bodies.empty() ? 0 : bodies[edge];
            if (steps.empty() || steps.back().to != a || steps.back().from != b)
              steps.insert(steps.end(), {{a, b, edge, body}, {b, a, edge, body}});
            Step *const both = &steps[steps.size() - 2];
            ++both[is_back].given;
            both[0].body = both[1].body = std::min(both[0].body, body);
          }
        for (Node &node : nodes)
          node.steps.clear();
        for (int s = int(steps.size()) - 1; s >= 0; --s)
          nodes[steps[s].from].steps.push_back(s);
      }

      /// Follows the steps from @p first on to the next junction, or all the way round.
      std::pair<Way, Arc>
      follow(const int first)
      {
        Way way{steps[first].from, 0, 0, steps[first].given};
        Arc arc;
        for (int s = first;;)
          {
            arc.steps.push_back(s);
            steps[s].is_traced = true;
            way.to             = steps[s].to;
            way.length += norm(direction(s));
            way.count        = std::min(way.count, steps[s].given);
            const Node &node = nodes[way.to];
            if (way.to == way.from || node.is_junction())
              return {way, std::move(arc)};
            s = node.steps[node.steps[0] == (s ^ 1) ? 1 : 0];
          }
      }

      /// Adds the arc that starts with the step @p first, and the one back, if all their edges run
      /// that way. If neither's do, the greater length decides.
      void
      add_arcs(const int first)
      {
        auto [there, along]  = follow(first);
        auto [back, against] = follow(along.steps.back() ^ 1);
        if (there.count == 0 && back.count == 0)
          {
            double vote = 0;
            for (const int s : along.steps)
              vote += norm(direction(s)) * std::clamp(steps[s].given - steps[s ^ 1].given, -1, 1);
            (vote >= 0 ? there : back).count = 1;
          }
        else if (there.count > 0 && back.count > 0)
          std::tie(along.twin, against.twin) = std::pair(int(arcs.size()) + 1, int(arcs.size()));
        for (const auto &[way, arc] : {std::pair(there, &along), std::pair(back, &against)})
          if (way.count > 0)
            {
              nodes[way.from].arcs.push_back(int(arcs.size()));
              ways.push_back(way);
              arcs.push_back(std::move(*arc));
            }
      }

      /// Takes a loop off the path whenever that meets itself, and backs out of dead ends.
      void
      walk_from(const int first)
      {
        std::vector<int> path{first};
        nodes[ways[first].from].place_in_path = 0;
        const auto use_up                     = [&](const int arc) {
          --ways[arc].count;
          nodes[ways[arc].from].place_in_path = -1;
        };
        while (!path.empty())
          if (const int node = ways[path.back()].to, place = nodes[node].place_in_path; place >= 0)
            {
              std::vector<int> &loop = loops.emplace_back();
              for (auto arc = path.begin() + place; arc != path.end(); ++arc)
                {
                  use_up(*arc);
                  arcs[*arc].is_used = true;
                  loop.insert(loop.end(), arcs[*arc].steps.begin(), arcs[*arc].steps.end());
                }
              path.resize(place);
            }
          else if (const int next = leftmost_after(path.back()); next >= 0)
            {
              nodes[node].place_in_path = int(path.size());
              path.push_back(next);
            }
          else
            {
              // Where the only way on is the way back, the two cancel.
              if (const int twin = arcs[path.back()].twin; twin >= 0 && ways[twin].count > 0)
                --ways[twin].count;
              use_up(path.back());
              path.pop_back();
            }
      }

      /// The material is on the left, so the sharpest turn that way stays with the same body.
      int
      leftmost_after(const int arc) const
      {
        // In radians. A turn this near to half a circle is the way back, which comes last whichever
        // side rounding has put it on.
        constexpr double reversal_margin = 1e-3;

        int    best    = -1;
        double largest = -infinity;
        for (const int next : nodes[ways[arc].to].arcs)
          if (ways[next].count > 0 && next != arcs[arc].twin)
            {
              const Vec3 a = direction(arcs[arc].steps.back()), b = direction(arcs[next].steps[0]);
              const double angle = std::atan2(cross(a, b).z, dot(a, b)),
                           turn  = angle > pi - reversal_margin ? -pi : angle;
              if (turn > largest)
                std::tie(best, largest) = std::pair(next, turn);
            }
        return best;
      }

      RawContour
      polyline(const std::vector<int> &path)
      {
        const Step &first = steps[path[0]];
        RawContour  contour{{nodes[first.from].point}, 0, first.body, first.given};
        contour.points.reserve(path.size() + 1);
        for (const int s : path)
          {
            contour.points.push_back(nodes[steps[s].to].point);
            contour.body   = std::min(contour.body, steps[s].body);
            contour.copies = std::max(std::min(contour.copies, steps[s].given), 1);
            ++steps[s].uses;
          }
        return contour;
      }

      bool
      has_junction() const
      {
        return std::any_of(nodes.begin(), nodes.end(), std::mem_fn(&Node::is_junction));
      }

      Vec3
      direction(const int step) const
      {
        return nodes[steps[step].to].point - nodes[steps[step].from].point;
      }

      std::vector<Node> nodes;
      std::vector<Step> steps;
      /// Each arc has the way with its number.
      std::vector<Arc> arcs;
      std::vector<Way> ways;
      /// By their steps.
      std::vector<std::vector<int>> loops;
      double                        tolerance;
    };
  } // namespace

  Tracing
  trace(const Edges            &edges,
        const double            tolerance,
        const bool              may_overlap,
        const std::vector<int> &bodies)
  {
    return Graph(edges, tolerance, may_overlap, bodies).trace();
  }
} // namespace saiga
