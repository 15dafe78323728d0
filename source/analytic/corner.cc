#include <saiga/analytic/corner.h>

namespace saiga
{
  double
  Corner::angle_of(const Vec3 &point) const
  {
    // Measured from the bisector, so that rounding at a wall cannot add a full turn.
    const double from_bisector = std::atan2(point.y - edge.y, point.x - edge.x) -
                                 std::atan2(first_wall.y, first_wall.x) - opening / 2;
    return std::remainder(from_bisector, 2 * pi) + opening / 2;
  }

  Vec3
  Corner::at(const double radius, const double angle) const
  {
    const double direction = std::atan2(first_wall.y, first_wall.x) + angle;
    return edge + radius * Vec3{std::cos(direction), std::sin(direction)};
  }

  double
  rise_in_corner(const PulseField &field, const Corner &corner, const Vec3 &point)
  {
    // What is below exp(-36) of the peak is lost in rounding.
    constexpr double last_exponent = 36;

    // With the sharpness a, and the pulse at r₀ and θ₀, the rise over the field below the pulse is
    // 2π / opening · exp(-a (r² + r₀²)) Σ ε_n I_ν(2 a r r₀) cos(ν θ) cos(ν θ₀).
    const double a = field.sharpness, r = corner.radius_of(point),
                 r0 = corner.radius_of(field.center);
    if (a * (r - r0) * (r - r0) > last_exponent)
      return 0;
    const double first = std::cyl_bessel_i(0., 2 * a * r * r0);
    double       sum   = first;
    for (double n = 1, term = first; term > std::exp(-last_exponent) * first; ++n)
      {
        const double order = n * pi / corner.opening;
        term               = std::cyl_bessel_i(order, 2 * a * r * r0);
        sum += 2 * term * std::cos(order * corner.angle_of(point)) *
               std::cos(order * corner.angle_of(field.center));
      }
    return field.at({field.center.x, field.center.y, point.z}) * 2 * pi / corner.opening *
           std::exp(-a * (r * r + r0 * r0)) * sum;
  }
} // namespace saiga
