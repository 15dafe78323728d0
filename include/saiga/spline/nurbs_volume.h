#pragma once

#include <saiga/base/box.h>
#include <saiga/spline/knot_vector.h>

namespace saiga
{
  /// Cartesian, not multiplied by its weight.
  struct ControlPoint
  {
    Vec3   position;
    double weight = 1;
  };

  struct MappedPoint
  {
    Vec3     position;
    Jacobian jacobian;
  };

  /// A trivariate NURBS on the unit cube, with open knots.
  class NurbsVolume
  {
  public:
    /// The first direction of @p points runs fastest. The knots may have any range and need not
    /// be open. Throws an InputError if the counts or the weights are wrong.
    NurbsVolume(std::array<KnotVector, 3> knots, std::vector<ControlPoint> points);

    /// A planar net in z = 0, drawn up to @p height.
    static NurbsVolume
    extruded(const KnotVector         &first,
             const KnotVector         &second,
             std::vector<ControlPoint> net,
             double                    height);

    const KnotVector &
    knots(const int direction) const
    {
      return bases[direction];
    }

    const std::vector<ControlPoint> &
    control_points() const
    {
      return net;
    }

    bool
    is_rational() const;

    /// Evaluates the piece that contains @p inside, which decides the side of a kink.
    MappedPoint
    evaluate(const Vec3 &u, const Vec3 &inside) const;

    MappedPoint
    evaluate(const Vec3 &u) const
    {
      return evaluate(u, u);
    }

    Vec3
    position(const Vec3 &u) const
    {
      return evaluate(u).position;
    }

    /// The boxes between the knots, each cut into @p parts along each direction.
    std::vector<Box>
    spans(const std::array<int, 3> &parts = {1, 1, 1}) const;

    /// The same solid, or the piece of it that @p finer spans, on other knots.
    NurbsVolume
    refined(int direction, const KnotVector &finer) const;

    /// The same solid with the parameter u replaced by 1 - u.
    NurbsVolume
    reversed(int direction) const;

    /// The same solid with two parameters exchanged.
    NurbsVolume
    swapped(int first, int second) const;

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
