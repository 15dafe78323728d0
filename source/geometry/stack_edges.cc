#include <saiga/geometry/inner_edges.h>

#include "polylines.h"

namespace saiga
{
  namespace
  {
    /// An outline that turns less than this within half a cell is smooth to the grid.
    constexpr double least_angle = pi / 12;

    /// In cells. A face that is larger acts like an endless one.
    constexpr double largest_size = 4;

    /// A step that is smaller than this many slacks of the stack is the rounding of a file.
    constexpr double least_step_slacks = 10;

    /// The corners of a loop, with any whole number as an index.
    struct Ring
    {
      const Loop &loop;
      const int   count = int(loop.size());

      const Vec3 &
      operator[](const int i) const
      {
        return loop[(i % count + count) % count];
      }

      /// The edge from the corner @p i to the next.
      Vec3
      edge(const int i) const
      {
        return (*this)[i + 1] - (*this)[i];
      }

      /// The angle by which the loop turns away from the solid at a corner.
      double
      turn(const int i) const
      {
        return std::atan2(-cross(edge(i - 1), edge(i)).z, dot(edge(i - 1), edge(i)));
      }

      /// How far the loop runs from a corner, in the direction @p step, until it has turned back
      /// by an @p angle or gone a quarter of the way round. At most @p limit.
      double
      run(int i, const int step, double angle, const double limit) const
      {
        double length = 0;
        for (int n = 0; 4 * n < count && length < limit && angle > 0; ++n, angle += turn(i += step))
          length += norm((*this)[i + step] - (*this)[i]);
        return std::min(length, limit);
      }
    };

    /// The unit normal to the right of an edge in the plane, where the powder is.
    Vec3
    outward_of(const Vec3 &edge)
    {
      return Vec3{edge.y, -edge.x, 0} / std::hypot(edge.x, edge.y);
    }

    /// Collects the inner edges in a box.
    struct EdgeCollector
    {
      const std::vector<Slab> &slabs;
      /// The part's single patch, and the box that is searched.
      const Box grid, box;
      /// In m: the longest piece, and the range of a face's size.
      const double           spacing, least_size, most_size;
      std::vector<InnerEdge> found{};

      /// The upright edges at the corners of a loop of a slab.
      void
      add_corners(const Slab &slab, const Loop &loop)
      {
        // The corners of a tight fillet count as one, up to a little more than a right angle. So
        // the round end of a slot still counts as two.
        constexpr double most_fillet_angle = 0.6 * pi;

        const Ring   ring{loop};
        const double bottom = std::max(slab.bottom, box.lower.z),
                     height = std::min(slab.top, box.upper.z) - bottom;
        for (int first = 0, last = 0; first < int(loop.size()) && height > 0; first = ++last)
          {
            if (box.squared_distance(Vec3{loop[first].x, loop[first].y, bottom}) > 0 ||
                ring.turn(first) <= 0)
              continue;
            double angle = ring.turn(first);
            for (double length = 0; (length += norm(ring.edge(last))) < spacing &&
                                    ring.turn(last + 1) > 0 &&
                                    angle + ring.turn(last + 1) < most_fillet_angle;)
              angle += ring.turn(++last);
            if (angle < least_angle)
              continue;

            const int    middle = (first + last) / 2, n = int(std::ceil(height / spacing));
            const double size = std::min(ring.run(first, -1, angle / 2, most_size),
                                         ring.run(last, 1, angle / 2, most_size));
            for (int k = 0; k < n; ++k)
              add({{ring[middle].x, ring[middle].y, bottom + (k + 0.5) * height / n},
                   {},
                   {0, 0, 1},
                   outward_of(ring.edge(middle - 1)) + outward_of(ring.edge(middle)),
                   height / n,
                   size,
                   angle});
          }
      }

      /// The level edges where the walls of the slab @p s meet the slab `s + step`, which juts out.
      void
      add_steps(const int s, const int step)
      {
        // A curved outline has many short edges. One stands for several, so that a piece's length
        // holds at most this many.
        constexpr double most_per_piece = 4;

        const double z       = step > 0 ? slabs[s].top : slabs[s].bottom;
        double       skipped = 0;
        for (const auto &[from, to] : slabs[s].outline->edges())
          {
            const auto [begin, end] = shares_within(from, to, box);
            if (begin >= end)
              continue;
            const double whole = norm(to - from), length = (end - begin) * whole;
            if ((skipped += length) < spacing / most_per_piece)
              continue;
            const int n = int(std::ceil(length / spacing));
            for (int k = 0; k < n; ++k)
              {
                Vec3 point = between(from, to, begin + (k + 0.5) * (end - begin) / n);
                point.z    = z;
                add({point,
                     {},
                     (to - from) / whole,
                     outward_of(to - from) - Vec3{0, 0, double(step)},
                     skipped / n,
                     step_size(s, step, point),
                     pi / 2});
              }
            skipped = 0;
          }
      }

    private:
      /// The harmonic mean of the step's width and height at a point of its wall, or 0.
      double
      step_size(const int s, const int step, const Vec3 &point) const
      {
        const Outline &other = *slabs[s + step].outline;
        const double   width = other.nearest_edge(point, most_size).distance;
        if (2 * width < least_size || !other.contains(point))
          return 0;
        double height = 0;
        for (int t = s; t >= 0 && t < int(slabs.size()) && height < most_size &&
                        slabs[t].outline->nearest_edge(point, least_size / 2).item >= 0;
             t -= step)
          height += slabs[t].top - slabs[t].bottom;
        return 2 * width * height / (width + height);
      }

      /// Keeps the @p edge if it is large enough. Its location and a unit `outward` are set here.
      void
      add(InnerEdge edge)
      {
        edge.location = {0, grid.unit_of(edge.point)};
        edge.outward  = edge.outward / std::max(norm(edge.outward), 1e-9);
        if (edge.size >= least_size)
          found.push_back(edge);
      }
    };
  } // namespace

  std::vector<InnerEdge>
  InnerEdges::on_stack(const Box &box, const double cell_size, const double least_size) const
  {
    const Stack  &stack   = *part.stack();
    const auto   &corners = part.shape(0).control_points();
    EdgeCollector collector{stack.slabs(),
                            {corners.front().position, corners.back().position},
                            box,
                            piece_length * cell_size,
                            std::max(least_size, least_step_slacks * stack.slack()),
                            largest_size * cell_size};
    const auto [first, past] =
      stack.slabs_between(box.lower.z + stack.slack(), box.upper.z - stack.slack());
    for (std::size_t s = first; s < past; ++s)
      {
        for (const Loop &loop : stack.slabs()[s].outline->loops())
          collector.add_corners(stack.slabs()[s], loop);
        if (s > first)
          collector.add_steps(int(s), -1);
        if (s + 1 < past)
          collector.add_steps(int(s), 1);
      }
    return std::move(collector.found);
  }
} // namespace saiga
