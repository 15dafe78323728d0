#include <saiga/analytic/corner.h>

namespace saiga
{
  namespace
  {
    /// What is below exp(-36) of the peak is lost in rounding.
    constexpr double last_exponent = 36;
  } // namespace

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

  CornerSolution::CornerSolution(const Pulse    &pulse,
                                 const Material &material,
                                 const Corner   &corner,
                                 const double    time)
    : field(gaussian_of(pulse, material, time))
    , corner(corner)
  {}

  double
  CornerSolution::rise(const Vec3 &point) const
  {
    // With the sharpness a, and the pulse at r₀ and θ₀, the rise over the pulse's amplitude is
    // 2π / opening · exp(-a (r² + r₀² + z²)) Σ ε_n I_ν(2 a r r₀) cos(ν θ) cos(ν θ₀).
    const double a = field.sharpness, r = corner.radius_of(point),
                 r0 = corner.radius_of(field.center), z = point.z - field.center.z;
    if (a * ((r - r0) * (r - r0) + z * z) > last_exponent)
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
    return field.amplitude * 2 * pi / corner.opening * std::exp(-a * (r * r + r0 * r0 + z * z)) *
           sum;
  }

  double
  CornerSolution::correction(const Vec3 &point) const
  {
    const Vec3 ray = point - field.center;
    return rise(point) - field.amplitude * std::exp(-field.sharpness * dot(ray, ray));
  }
} // namespace saiga
