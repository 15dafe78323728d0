#include "thin_walls.h"

#include <boost/geometry/algorithms/simplify.hpp>
#include <boost/geometry/geometries/register/linestring.hpp>
#include <boost/geometry/geometries/register/point.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/range/algorithm_ext/erase.hpp>

#include "base/sorting.h"
#include "geometry/polylines.h"
#include "medial_axis.h"

BOOST_GEOMETRY_REGISTER_POINT_2D(saiga::Vec3, double, boost::geometry::cs::cartesian, x, y)
BOOST_GEOMETRY_REGISTER_LINESTRING(saiga::Polyline)

namespace saiga
{
  namespace
  {
    /// In spacings: the step between the points of the axis, and how far a track may stray from it.
    constexpr double axis_step = 0.125, straying = 0.02;

    /// In radii. A corner of 60° protrudes by 1, and one that is blunter needs no track.
    constexpr double least_protrusion = 1.05;

    /// In radii. The axis ends well before the end of a wall, so a track goes on by this.
    constexpr double run_out = 0.8;

    /// Whether two edges face each other across less than a @p width of material. Most layers have
    /// none, and are spared the medial axis.
    bool
    has_narrows(const Outline &layer, const double width)
    {
      // The cosine between the directions of two such edges. In a triangle it is -0.5 or less.
      constexpr double opposed = -0.4;

      const Vec3 room{width, width};
      bool       found = false;
      for (const Outline::Edge &edge : layer.edges())
        {
          const Vec3 along = edge.to - edge.from;
          const Box  box   = box_of(edge);
          layer.for_each_edge_near(
            {box.lower - room, box.upper + room}, [&](const Outline::Edge &other) {
              const Vec3 back = other.to - other.from;
              if (found || dot(along, back) >= 0 ||
                  dot(along, back) > opposed * norm(along) * norm(back))
                return;
              for (const Vec3 &end : {other.from, other.to})
                found = found || (cross(along, end - edge.from).z >= 0 &&
                                  norm(end - nearest_on_segment(end, edge.from, edge.to)) < width);
            });
          if (found)
            break;
        }
      return found;
    }

    /// Tells whether a point is near some lines, seen from above.
    using Swath = std::function<bool(Vec3)>;

    /// What lies within a @p reach of those @p lines that have a @p least_length.
    Swath
    swath_of(const std::vector<Polyline> &lines, const double reach, const double least_length)
    {
      std::vector<Outline::Edge> edges;
      for (const Polyline &line : lines)
        if (length_of(line) >= least_length)
          for (std::size_t i = 1; i < line.size(); ++i)
            edges.push_back({{line[i - 1].x, line[i - 1].y}, {line[i].x, line[i].y}});
      BoxTree tree = tree_of(edges, [](const Outline::Edge &edge) { return box_of(edge); });
      return [reach, edges = std::move(edges), tree = std::move(tree)](Vec3 point) {
        point.z             = 0;
        const auto distance = [&](const int e) {
          return norm(point - nearest_on_segment(point, edges[e].from, edges[e].to));
        };
        return tree.nearest({point, point}, distance, reach).item >= 0;
      };
    }

    /// Joins the points of a medial axis that need light into tracks.
    class TrackTracer
    {
    public:
      TrackTracer(std::vector<AxisPoint> given,
                  const Swath           &is_lit,
                  const double           width,
                  const double           spacing)
        : axis(std::move(given))
        , spacing(spacing)
        , links(axis.size())
      {
        for (const AxisPoint &point : axis)
          needs_light.push_back(
            char(is_middle(point) && 2 * point.radius < width && !is_lit(point.place)));
        for (std::size_t i = 0; i < axis.size(); ++i)
          for (const int next : axis[i].links)
            if (needs_light[i] != 0 && needs_light[next] != 0)
              links[i].push_back(next);
        for (const std::vector<int> &some : links)
          degrees.push_back(some.size());
      }

      std::vector<Polyline>
      trace()
      {
        // Tracks start at the ends of walls, then at junctions, and what is left are rings.
        for (int i = 0; i < int(axis.size()); ++i)
          if (needs_light[i] != 0 && degrees[i] <= 1 && links[i].size() == degrees[i])
            add_track(walk_from(i));
        for (int i = 0; i < int(axis.size()); ++i)
          if (links[i].size() % 2 == 1)
            add_track(walk_from(i));
        for (int i = 0; i < int(axis.size()); ++i)
          while (!links[i].empty())
            add_track(walk_from(i));
        return std::move(tracks);
      }

    private:
      /// Whether a @p point is in the middle of a wall, and not on a spur into a corner.
      bool
      is_middle(const AxisPoint &point) const
      {
        return point.is_centre ||
               point.protrusion > std::max(least_protrusion * point.radius, spacing / 2);
      }

      /// Uses up links, and takes the straightest at a junction.
      std::vector<int>
      walk_from(const int start)
      {
        std::vector<int> walk{start};
        for (int here = start; !links[here].empty(); here = walk.back())
          {
            const Vec3 heading = direction_at_end(walk);
            const auto ahead   = [&](const int next) {
              const Vec3 way = axis[next].place - axis[here].place;
              return dot(heading, way) / std::max(norm(way), straying * spacing);
            };
            const int next =
              *std::max_element(links[here].begin(), links[here].end(), less_by(ahead));
            links[here].erase(std::find(links[here].begin(), links[here].end(), next));
            links[next].erase(std::find(links[next].begin(), links[next].end(), here));
            walk.push_back(next);
          }
        return walk;
      }

      /// Over the last radius of a @p walk. It is zero if the walk has gone nowhere.
      Vec3
      direction_at_end(const std::vector<int> &walk) const
      {
        const AxisPoint &end = axis[walk.back()];
        Vec3             way;
        for (auto i = walk.rbegin(); i != walk.rend() && norm(way) < end.radius; ++i)
          way = end.place - axis[*i].place;
        return norm(way) > straying * spacing ? way / norm(way) : Vec3();
      }

      /// Whether the wall ends at the point with a @p number.
      bool
      is_free_end(const int number) const
      {
        const std::vector<int> &all = axis[number].links;
        return std::count_if(all.begin(), all.end(), [&](const int next) {
                 return is_middle(axis[next]);
               }) <= std::min<std::ptrdiff_t>(std::ptrdiff_t(degrees[number]), 1);
      }

      void
      add_track(std::vector<int> walk)
      {
        Polyline line;
        for (const int i : walk)
          line.push_back(axis[i].place);

        // A pin has no direction of its own, so it takes that of its axis next to the centre.
        Vec3 across{1, 0};
        for (const int next : axis[walk[0]].links)
          if (const Vec3 way = axis[next].place - line[0]; norm(way) > straying * spacing)
            across = way / norm(way);

        bool is_gap = true;
        for (const double sign : {1., -1.})
          {
            const int end = walk.back();
            if (const Vec3 heading = direction_at_end(walk); is_free_end(end))
              line.push_back(axis[end].place + run_out * axis[end].radius *
                                                 (norm(heading) > 0 ? heading : sign * across));
            is_gap = is_gap && !is_free_end(end) && degrees[end] <= 1;
            std::reverse(walk.begin(), walk.end());
            std::reverse(line.begin(), line.end());
          }
        // The strokes at its ends melt a short gap between them.
        if (!is_gap || length_of(line) >= spacing)
          boost::geometry::simplify(line, tracks.emplace_back(), straying * spacing);
      }

      std::vector<AxisPoint> axis;
      double                 spacing;
      std::vector<char>      needs_light;

      /// Those between points that need light which no track has yet, and how many there were.
      std::vector<std::vector<int>> links;
      std::vector<std::size_t>      degrees;

      std::vector<Polyline> tracks;
    };
  } // namespace

  std::vector<Polyline>
  thin_wall_tracks(const Outline         &layer,
                   std::vector<Polyline> &strokes,
                   const double           width,
                   const double           spacing)
  {
    // A point that lies just between two lines of a hatch is lit, and a wall that is just wide
    // enough is not thin, in spite of rounding.
    constexpr double rounding = 2e-3;

    const double thin = (1 - rounding) * width, reach = (1 + rounding) * spacing / 2;
    if (!has_narrows(layer, thin))
      return {};
    std::vector<Polyline> tracks = TrackTracer(medial_axis(layer, thin / 2, axis_step * spacing),
                                               swath_of(strokes, reach, spacing),
                                               thin,
                                               spacing)
                                     .trace();

    const Swath is_lit = swath_of(tracks, reach, 0);
    boost::remove_erase_if(strokes, [&](const Polyline &stroke) {
      return !stroke.empty() && length_of(stroke) < spacing &&
             is_lit(between(stroke.front(), stroke.back(), 0.5));
    });
    return tracks;
  }
} // namespace saiga
