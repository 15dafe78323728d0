#pragma once

#include <saiga/base/box_tree.h>

namespace saiga
{
  /// A closed polygon, with the material on its left. The last point is not the first again.
  using Loop = std::vector<Vec3>;

  /// A region in a horizontal plane, with any number of islands and holes.
  class Outline
  {
  public:
    Outline() = default;
    explicit Outline(std::vector<Loop> loops);

    struct Edge
    {
      Vec3 from, to;
    };

    const std::vector<Loop> &
    loops() const
    {
      return polygons;
    }

    const std::vector<Edge> &
    edges() const
    {
      return segments;
    }

    const Box &
    bounding_box() const
    {
      return box;
    }

    double
    area() const;

    /// These ignore the z of @p point. A hit's item is a number in edges(), or -1 beyond the limit.
    bool
    contains(const Vec3 &point) const;
    BoxTree::Hit
    nearest_edge(const Vec3 &point, double limit = infinity) const;

    /// Whether an edge passes through the plan of @p other.
    bool
    may_cross(const Box &other) const;

    /// The stretch of a loop, from corner to corner, that comes nearest to @p point. A loop without
    /// corners is returned whole, with its first point again at the end.
    std::vector<Vec3>
    wall_near(const Vec3 &point) const;

    /// The points that are at least @p distance inside. Narrow necks close, and small islands go.
    Outline
    inset(double distance) const;

    /// The stretches inside the region of the line through @p origin along the unit vector
    /// @p direction, in that order.
    std::vector<Edge>
    chords(const Vec3 &origin, const Vec3 &direction) const;

  private:
    std::vector<Loop> polygons;
    std::vector<Edge> segments;
    Box               box;
    BoxTree           tree;
  };

  /// Whether the edge from @p a to @p b crosses the ray from @p point in the x direction. A point
  /// is inside loops if an odd number of their edges do.
  inline bool
  crosses_ray(const Vec3 &a, const Vec3 &b, const Vec3 &point)
  {
    return (a.y > point.y) != (b.y > point.y) &&
           between(a, b, (point.y - a.y) / (b.y - a.y)).x > point.x;
  }

  /// Positive if the loop runs counter-clockwise.
  double
  signed_area(const Loop &loop);
} // namespace saiga
