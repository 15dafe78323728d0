#include "medial_axis.h"

#include <boost/polygon/voronoi.hpp>

#include <queue>

#include "geometry/clipping.h"

namespace saiga
{
  namespace
  {
    using Diagram = boost::polygon::voronoi_diagram<double>;

    /// What a cell of the Voronoi diagram belongs to: an edge of the outline, or a corner.
    struct Site
    {
      Vec3 from, to;
      bool is_corner;
      /// Whether the outline turns away from the material at that corner.
      bool is_reflex;
    };

    /// Builds the Voronoi @p diagram of an outline's edges on a @p grid, and returns the site of
    /// each cell.
    std::vector<Site>
    build_diagram(const Outline &outline, const ClipperGrid &grid, Diagram &diagram)
    {
      // Edges may meet at their ends only. Shrinking parts the loops that touch.
      ClipperLib::Paths         loops;
      ClipperLib::ClipperOffset offset;
      offset.AddPaths(
        grid.paths(outline.loops()), ClipperLib::jtMiter, ClipperLib::etClosedPolygon);
      offset.Execute(loops, -rounding_steps);
      ClipperLib::CleanPolygons(loops);

      // The loop and the first corner of each edge.
      std::vector<std::pair<const ClipperLib::Path *, std::size_t>> edges;
      boost::polygon::default_voronoi_builder                       builder;
      for (const ClipperLib::Path &loop : loops)
        for (std::size_t i = 0; i < loop.size(); ++i)
          {
            const ClipperLib::IntPoint &from = loop[i], &to = loop[(i + 1) % loop.size()];
            builder.insert_segment(int(from.X), int(from.Y), int(to.X), int(to.Y));
            edges.emplace_back(&loop, i);
          }
      builder.construct(&diagram);

      std::vector<Site> sites;
      for (const Diagram::cell_type &cell : diagram.cells())
        {
          const ClipperLib::Path &loop = *edges[cell.source_index()].first;
          const bool              is_end =
            cell.source_category() == boost::polygon::SOURCE_CATEGORY_SEGMENT_END_POINT;
          const auto corner = [&](const int step) {
            const std::size_t i =
              edges[cell.source_index()].second + loop.size() + int(is_end) + step;
            return grid.point(loop[i % loop.size()], outline.bounding_box().lower.z);
          };
          const Vec3 from = corner(0), to = cell.contains_point() ? from : corner(1);
          sites.push_back(
            {from, to, cell.contains_point(), cross(from - corner(-1), corner(1) - from).z < 0});
        }
      return sites;
    }

    /// The point between two sites at a @p share of the way @p from one such point @p to another.
    /// Between an edge and a corner, these lie on a parabola.
    Vec3
    on_bisector(const Site &a, const Site &b, const Vec3 &from, const Vec3 &to, const double share)
    {
      const Vec3 straight = between(from, to, share);
      if (a.is_corner || !b.is_corner)
        return straight;
      const Vec3 along = (a.to - a.from) / norm(a.to - a.from), inward{-along.y, along.x},
                 foot = a.from + dot(straight - a.from, along) * along, corner = b.from - foot;
      const double height = dot(corner, inward);
      return height > 0 ? foot + dot(corner, corner) / (2 * height) * inward : straight;
    }

    /// Burns the axis from its ends, at one speed. A fire passes a junction only once all other
    /// branches but one have burnt.
    void
    measure_protrusions(std::vector<AxisPoint> &axis)
    {
      using Fire = std::pair<double, int>;
      std::priority_queue<Fire, std::vector<Fire>, std::greater<>> fires;
      std::vector<double>                                          times(axis.size());
      std::vector<int>                                             unburnt(axis.size());
      for (int i = 0; i < int(axis.size()); ++i)
        if ((unburnt[i] = int(axis[i].links.size())) == 1)
          fires.emplace(times[i] = axis[i].radius, i);

      while (!fires.empty())
        {
          const int i = fires.top().second;
          fires.pop();
          axis[i].protrusion = times[i] - axis[i].radius;
          axis[i].is_centre  = unburnt[i] == 0;
          for (const int next : axis[i].links)
            if (axis[next].protrusion == infinity)
              {
                if (--unburnt[next] > 0)
                  times[next] =
                    std::max(times[next], times[i] + norm(axis[next].place - axis[i].place));
                if (unburnt[next] == 1)
                  fires.emplace(times[next], next);
              }
        }
    }
  } // namespace

  std::vector<AxisPoint>
  medial_axis(const Outline &outline, const double widest, const double step)
  {
    // The inner edges of the diagram are the medial axis.
    const ClipperGrid       grid(outline.bounding_box());
    Diagram                 diagram;
    const std::vector<Site> sites    = build_diagram(outline, grid, diagram);
    const auto              place_of = [&](const Diagram::vertex_type &vertex) {
      return Vec3{grid.origin.x, grid.origin.y, outline.bounding_box().lower.z} +
             grid.spacing * Vec3{vertex.x(), vertex.y()};
    };

    std::vector<AxisPoint> axis;
    std::vector<int>       of_vertex(diagram.num_vertices(), -1);
    for (const Diagram::edge_type &edge : diagram.edges())
      {
        if (!edge.is_primary() || !edge.is_finite() || edge.twin() < &edge)
          continue;
        Site a = sites[edge.cell() - diagram.cells().data()],
             b = sites[edge.twin()->cell() - diagram.cells().data()];
        if (a.is_corner)
          std::swap(a, b);
        const Vec3 from = place_of(*edge.vertex0()), to = place_of(*edge.vertex1());
        if (b.is_corner ? !b.is_reflex :
                          !(cross(a.to - a.from, between(from, to, 0.5) - a.from).z > 0))
          continue;

        const auto add = [&](const Vec3 &place) {
          axis.push_back({place, norm(place - nearest_on_segment(place, a.from, a.to))});
          return int(axis.size()) - 1;
        };
        const auto at_vertex = [&](const Diagram::vertex_type *const vertex) {
          int &number = of_vertex[vertex - diagram.vertices().data()];
          return number >= 0 ? number : number = add(place_of(*vertex));
        };
        int        last    = at_vertex(edge.vertex0());
        const auto link_to = [&](const int next) {
          axis[last].links.push_back(next);
          axis[next].links.push_back(std::exchange(last, next));
        };
        // The radius changes no faster than the place, so no stride passes over a narrow one.
        const double length = norm(to - from);
        for (double way = 0; (way += std::max(step, (axis[last].radius - widest) / 2)) < length;)
          link_to(add(on_bisector(a, b, from, to, way / length)));
        link_to(at_vertex(edge.vertex1()));
      }
    measure_protrusions(axis);
    return axis;
  }
} // namespace saiga
