#include "closing.h"

#include <map>
#include <queue>
#include <tuple>
#include <utility>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// No beam resolves a gap of this many metres.
    constexpr double tiny_gap = 1e-5;

    /// A gap is short below this share of its polyline's length. However it is closed, the area is
    /// about the same.
    constexpr double short_gap = 0.02;

    /// Pieces are joined across at most this share of the layer's size. Those further apart may
    /// well belong to different contours.
    constexpr double widest_joint = 0.05;

    /// More open pieces in a layer are left as they are: they are no contours with gaps.
    constexpr std::size_t most_pieces = 10'000;

    /// A tiny gap is at most this share of a small layer's size, or all of that layer would be one.
    constexpr double tiny_share = 0.01;

    /// An open piece repeats a contour if it stays within this many times the layer's rounding.
    constexpr double repeat_roundings = 10;

    bool
    run_alike(const Vec3 &a, const Vec3 &b)
    {
      // Two edges are in line if their cosine is this near to 1, which leaves 0.08 degrees for a
      // file's rounding.
      constexpr double tolerance = 1e-6;

      return dot(a, b) > (1 - tolerance) * norm(a) * norm(b);
    }

    double
    gap_of(const std::vector<Vec3> &points)
    {
      return norm(points.back() - points.front());
    }

    /// A gap is plain if it is short, or if just one edge is missing.
    bool
    has_plain_gap(const std::vector<Vec3> &points)
    {
      // A missing edge is no longer than the longest that is there, times this for rounding.
      constexpr double edge_margin = 1.01;

      double longest = 0;
      for (std::size_t i = 1, corner = 0; i < points.size(); ++i)
        {
          if (!run_alike(points[i - 1] - points[corner], points[i] - points[i - 1]))
            corner = i - 1;
          longest = std::max(longest, norm(points[i] - points[corner]));
        }
      return !is_straight(points) &&
             gap_of(points) <= std::max(edge_margin * longest, short_gap * length_of(points));
    }

    /// Joins the ends of open pieces, the nearest first. Piece p has the ends 2p and 2p + 1.
    class Joiner
    {
    public:
      Joiner(RawContours open, const Gaps gaps, const Box &layer)
        : pieces(std::move(open))
        , gaps(gaps == Gaps::of_hatches ? Gaps::tiny : gaps)
        , size(layer.diameter())
        , rounding(rounding_in(layer))
        , tiny(std::max(std::min(tiny_gap, tiny_share * size), rounding))
        , partners(2 * pieces.size(), -1)
      {
        for (const RawContour &piece : pieces)
          {
            is_bent.push_back(!is_straight(piece.points));
            can_close.push_back(has_plain_gap(piece.points));
          }
      }

      void
      add_to(Closing &closing)
      {
        std::vector<int> ends = all_up_to(partners.size());
        match_ends(ends);
        // Chains with free ends go first. What is left are rings, which are cut at their widest
        // gap.
        std::vector<bool> is_taken(pieces.size());
        sort_by(ends, [&](const int end) { return -gap_at(end); });
        for (const int end : ends)
          if (!is_taken[end / 2])
            add_chain(end, is_taken, closing);
      }

    private:
      const Vec3 &
      point(const int end) const
      {
        return end % 2 == 0 ? pieces[end / 2].points.front() : pieces[end / 2].points.back();
      }

      Vec3
      outward(const int end) const
      {
        const std::vector<Vec3> &points = pieces[end / 2].points;
        return point(end) - points[end % 2 == 0 ? 1 : points.size() - 2];
      }

      double
      gap_at(const int end) const
      {
        return partners[end] < 0 ? infinity : norm(point(partners[end]) - point(end));
      }

      /// Whether a wall of facets goes straight on from one of the ends to the other.
      bool
      lacks_facet(const int a, const int b) const
      {
        const Vec3 gap = point(b) - point(a);
        return gaps == Gaps::of_facets && a % 2 != b % 2 && (is_bent[a / 2] || is_bent[b / 2]) &&
               (run_alike(outward(a), gap) || run_alike(outward(b), -1 * gap));
      }

      /// The gap between two ends, made dearer the less they belong together.
      double
      cost(const int a, const int b) const
      {
        // Two ends whose directions have a larger cosine point the same way. They lie side by side,
        // as those of hatches do, and are joined across this share of the layer's size at most.
        constexpr double side_by_side = 0.9, widest_turn = 1e-3;
        // In roundings. A joint that reverses a piece or turns back costs more than any turn, which
        // costs from 0 to 2.
        constexpr double cost_of_reversal = 3;
        // Between facets, a gap that no missing facet explains counts this many times, so it is
        // bridged last.
        constexpr double cost_of_unexplained = 100;

        const double gap = norm(point(b) - point(a));
        if (a == b || partners[b] >= 0 || (a / 2 == b / 2 && !is_bent[a / 2]))
          return infinity;
        const bool turns_back =
          dot(outward(a), outward(b)) > side_by_side * norm(outward(a)) * norm(outward(b));
        if (gap <= rounding)
          {
            // Where several ends meet, the sharpest turn to the left stays with the same body.
            const Vec3   in = outward(a % 2 == 1 ? a : b), out = -1 * outward(a % 2 == 1 ? b : a);
            const double turn = std::atan2(cross(in, out).z, dot(in, out));
            return gap +
                   rounding * (a % 2 == b % 2 || turns_back ? cost_of_reversal : 1 - turn / pi);
          }
        if (gap <= (turns_back ? std::min(tiny, widest_turn * size) : tiny) || lacks_facet(a, b))
          return gap;
        const bool are_whole =
          can_close[a / 2] && can_close[b / 2] &&
          gap > short_gap * std::min(gap_of(pieces[a / 2].points), gap_of(pieces[b / 2].points));
        if (gaps == Gaps::tiny ||
            (a / 2 != b / 2 && (gap > widest_joint * size || turns_back || are_whole)))
          return infinity;
        return gaps == Gaps::of_facets ? cost_of_unexplained * gap : gap;
      }

      void
      match_ends(const std::vector<int> &ends)
      {
        // No joint across a tiny gap costs more than this many of those, so the search can end
        // there.
        constexpr double tiny_reach = 6;

        const BoxTree tree = tree_of(ends, [&](const int end) { return point(end); });

        using Offer = std::tuple<double, int, int>;
        std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
        const double reach = gaps == Gaps::tiny  ? tiny_reach * tiny :
                             gaps == Gaps::plain ? widest_joint * size :
                                                   infinity;
        const auto   offer = [&](const int end) {
          const auto [other, least] = tree.nearest(
            box_of(point(end)), [&](const int b) { return cost(end, b); }, reach);
          if (other >= 0)
            offers.emplace(least, end, other);
        };
        std::for_each(ends.begin(), ends.end(), offer);
        while (!offers.empty())
          {
            const auto [least, a, b] = offers.top();
            offers.pop();
            if (partners[a] < 0 && partners[b] < 0)
              std::tie(partners[a], partners[b]) = std::pair(b, a);
            else if (partners[a] < 0)
              offer(a);
          }
      }

      void
      add_chain(const int first, std::vector<bool> &is_taken, Closing &closing) const
      {
        // With its bridges, a chain must stay below this many times the length that the file gives.
        // Otherwise most of the contour would be our invention.
        constexpr double most_lengthening = 2;

        RawContour chain{{}, 0, pieces[first / 2].body};
        Edges      bridges;
        double     forward = 0, sense = 0, given = 0;
        int        last = first;
        for (int end = first; end >= 0 && !is_taken[end / 2]; end = partners[last])
          {
            const RawContour &piece = pieces[end / 2];
            is_taken[end / 2]       = true;
            if (end != first)
              bridges.push_back({point(last), point(end)});
            if (end % 2 == 0)
              chain.points.insert(chain.points.end(), piece.points.begin(), piece.points.end());
            else
              chain.points.insert(chain.points.end(), piece.points.rbegin(), piece.points.rend());
            const double length = length_of(piece.points);
            given += length;
            forward += end % 2 == 0 ? length : -length;
            sense += piece.sense * length;
            chain.body = std::min(chain.body, piece.body);
            last       = end ^ 1;
          }
        chain.sense = int(sense > 0) - int(sense < 0);
        if (forward < 0)
          std::reverse(chain.points.begin(), chain.points.end());

        const double gap      = gap_of(chain.points);
        const bool   is_plain = gaps == Gaps::tiny ?
                                  gap <= tiny && !is_straight(chain.points) :
                                  (has_plain_gap(chain.points) || lacks_facet(first, last)) &&
                                  length_of(chain.points) + gap < most_lengthening * given;
        if (!is_plain)
          return closing.open.push_back(std::move(chain));
        if (!bridges.empty())
          closing.joint = bridges[0].from;
        bridges.push_back({point(last), point(first)});
        for (const Outline::Edge &bridge : bridges)
          if (norm(bridge.to - bridge.from) > rounding)
            closing.bridges.push_back(bridge);
        chain.points.push_back(chain.points.front());
        closing.closed.push_back(std::move(chain));
      }

      RawContours       pieces;
      Gaps              gaps;
      double            size, rounding, tiny;
      std::vector<bool> is_bent, can_close;
      /// The end that each end is joined to, or -1.
      std::vector<int> partners;
    };

    /// Removes the open pieces that only repeat a stretch of a closed contour.
    void
    drop_repeated_pieces(Closing &closing, const double tolerance)
    {
      // Each edge is tried at its ends, and at this share of its length: its very middle could meet
      // another contour by symmetry.
      constexpr double inner_sample = 0.4;
      // A piece shorter than this many tolerances is rounding, and is dropped without a warning.
      constexpr double least_reported = 10;

      if (closing.open.empty() || closing.closed.empty())
        return;
      std::vector<Loop> loops;
      for (const RawContour &contour : closing.closed)
        loops.push_back(contour.points);
      const Outline closed(std::move(loops));
      const auto    repeats = [&](const RawContour &piece) {
        for (std::size_t i = 1; i < piece.points.size(); ++i)
          for (const double s : {0., inner_sample, 1.})
            if (closed.nearest_edge(between(piece.points[i - 1], piece.points[i], s), tolerance)
                  .item < 0)
              return false;
        if (length_of(piece.points) > least_reported * tolerance)
          closing.repeat = piece.points[0];
        return true;
      };
      closing.open.erase(std::remove_if(closing.open.begin(), closing.open.end(), repeats),
                         closing.open.end());
    }

    void
    bridge_gaps(Closing &closing, const Gaps gaps, const Box &layer)
    {
      drop_repeated_pieces(closing, repeat_roundings * rounding_in(layer));
      if (closing.open.empty() || closing.open.size() > most_pieces)
        return;
      Joiner(std::exchange(closing.open, {}), gaps, layer).add_to(closing);
      drop_repeated_pieces(closing, repeat_roundings * rounding_in(layer));
    }
  } // namespace

  bool
  is_straight(const std::vector<Vec3> &points)
  {
    // A polyline is straight if it is narrower than this share of its length, which allows for a
    // file's rounding.
    constexpr double most_width = 1e-4;

    const auto farthest_from = [&](const Vec3 &x) {
      return *std::max_element(points.begin(), points.end(), [&](const Vec3 &a, const Vec3 &b) {
        return dot(a - x, a - x) < dot(b - x, b - x);
      });
    };
    const Vec3 a = farthest_from(points[0]), b = farthest_from(a);
    return std::all_of(points.begin(), points.end(), [&](const Vec3 &x) {
      return std::abs(cross(b - a, x - a).z) <= most_width * dot(b - a, b - a);
    });
  }

  Closing
  close_polylines(RawContours polylines, const Gaps gaps)
  {
    Closing closing;
    if (polylines.empty())
      return closing;
    const Box    layer    = box_of(polylines);
    const double rounding = rounding_in(layer);

    // The edges of the open ones and their bodies, by their sense.
    std::map<int, std::pair<Edges, std::vector<int>>> heaps;
    std::size_t                                       n_pieces = 0;
    Vec3                                              an_end;
    for (RawContour &polyline : polylines)
      if (const std::vector<Vec3> &points = polyline.points; points.size() < 2)
        continue;
      else if (gap_of(points) <= rounding)
        closing.closed.push_back(std::move(polyline));
      else
        {
          auto &[edges, bodies] = heaps[polyline.sense];
          for (std::size_t i = 1; i < points.size(); ++i)
            edges.push_back({points[i - 1], points[i]});
          bodies.resize(edges.size(), polyline.body);
          an_end = n_pieces++ == 0 ? points.back() : an_end;
        }

    std::size_t n_traced = 0;
    for (const auto &[sense, heap] : heaps)
      {
        Tracing traced = trace(heap.first, rounding, gaps != Gaps::of_hatches, heap.second);
        for (const auto &[from, to] : {std::pair(&traced.closed, &closing.closed),
                                       std::pair(&traced.sheets, &closing.open),
                                       std::pair(&traced.open, &closing.open)})
          for (RawContour &contour : *from)
            to->push_back({std::move(contour.points), sense, contour.body, contour.copies});
        n_traced += traced.closed.size() + traced.open.size() + traced.sheets.size();
        closing.repeat = traced.repeat ? traced.repeat : closing.repeat;
      }
    if (n_traced < n_pieces && !closing.repeat)
      closing.joint = an_end;
    bridge_gaps(closing, gaps, layer);
    return closing;
  }

  Closing
  close_edges(const Edges &edges, const Gaps gaps)
  {
    const Box layer = box_of(edges);
    Closing   closing{trace(edges, rounding_in(layer), true), {}, {}};
    bridge_gaps(closing, gaps, layer);
    return closing;
  }
} // namespace saiga
