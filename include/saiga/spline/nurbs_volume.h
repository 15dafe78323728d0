/// @file
/// The NURBS map from the unit cube to a piece of a solid.

#pragma once

#include <saiga/base/box.h>
#include <saiga/spline/knot_vector.h>

namespace saiga
{
  /// One point of the control net of a NURBS.
  struct ControlPoint
  {
    /// The Cartesian coordinates. They are not multiplied by the weight, as some file formats have
    /// them.
    Vec3 position;

    /// The weight, which must be positive. If all are equal, the NURBS is a plain B-spline.
    double weight = 1;
  };

  /// The value and the first derivatives of a map from three parameters to space, at one point.
  struct MappedPoint
  {
    /// The point in space.
    Vec3 position;

    /// The derivatives of the position by the three parameters.
    Jacobian jacobian;
  };

  /// A map from the unit cube of parameters u to a solid in space, given by non-uniform rational
  /// B-splines (NURBS) in three directions. Its knots are always open and run from 0 to 1.
  /// Directions are numbered 0, 1 and 2.
  class NurbsVolume
  {
  public:
    /// Makes the map, and brings its knots into the form that this class keeps.
    /// @param knots The B-splines in each direction. They may have any range, and need not be open.
    /// @param points One control point for each product of three B-splines. The first direction
    ///   runs fastest.
    /// @throws InputError if the number of points is wrong, or a weight is not positive.
    NurbsVolume(std::array<KnotVector, 3> knots, std::vector<ControlPoint> points);

    /// The solid that a plane NURBS surface sweeps when it rises by @p height along z. The surface
    /// has the knots @p first and @p second and the control points @p net, with the first direction
    /// running fastest. The third parameter is linear in z. It throws as the constructor does.
    static NurbsVolume
    extruded(const KnotVector         &first,
             const KnotVector         &second,
             std::vector<ControlPoint> net,
             double                    height);

    /// The B-splines in one @p direction.
    const KnotVector &
    knots(const int direction) const
    {
      return bases[direction];
    }

    /// The control points, with the first direction running fastest.
    const std::vector<ControlPoint> &
    control_points() const
    {
      return net;
    }

    /// Whether the weights differ from each other, so that the map is not piecewise polynomial.
    bool
    is_rational() const;

    /// The position and the Jacobian at the parameters @p u, from the polynomial piece that
    /// contains the parameters @p inside. On a kink the Jacobian has two values, and this chooses
    /// one.
    MappedPoint
    evaluate(const Vec3 &u, const Vec3 &inside) const;

    /// The position and the Jacobian at the parameters @p u. On a kink, the Jacobian is that of the
    /// side with the larger parameters.
    MappedPoint
    evaluate(const Vec3 &u) const
    {
      return evaluate(u, u);
    }

    /// The point in space that the parameters @p u map to.
    Vec3
    position(const Vec3 &u) const
    {
      return evaluate(u).position;
    }

    /// The boxes of parameters between the knots, in each of which the map is smooth. Each is cut
    /// into `parts[d]` equal pieces along direction d.
    std::vector<Box>
    spans(const std::array<int, 3> &parts = {1, 1, 1}) const;

    /// The same solid with the knots @p finer in one @p direction, by knot insertion. They must
    /// have the same degree, and include the present knots within their range. If that range is
    /// less than [0, 1], the result is that piece of the solid, with its parameter stretched to [0,
    /// 1].
    NurbsVolume
    refined(int direction, const KnotVector &finer) const;

    /// The same solid with the parameter u of one @p direction replaced by 1 - u. This changes the
    /// sign of the Jacobian's determinant.
    NurbsVolume
    reversed(int direction) const;

    /// The same solid with the parameters of the directions @p first and @p second exchanged. This
    /// changes the sign of the Jacobian's determinant.
    NurbsVolume
    swapped(int first, int second) const;

    /// The solid with all coordinates multiplied by @p factor, as for a change of unit.
    NurbsVolume
    scaled(double factor) const;

  private:
    using Index = std::array<int, 3>;

    const ControlPoint &
    at(const Index &i) const
    {
      return net[i[0] + bases[0].n_functions() * (i[1] + bases[1].n_functions() * i[2])];
    }

    template <typename Point>
    static std::vector<ControlPoint>
    make_net(const std::array<KnotVector, 3> &knots, const Point &point);

    void
    refine(int direction, const KnotVector &finer);

    std::array<KnotVector, 3> bases;
    std::vector<ControlPoint> net;
  };
} // namespace saiga
