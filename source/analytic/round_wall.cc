#include <saiga/analytic/round_wall.h>
#include <saiga/base/gauss.h>

#include <complex>

namespace saiga
{
  namespace
  {
    using Complex = std::complex<double>;

    /// Steps through the orders of the Hankel function H_n(x) by ratios, which cannot overflow.
    struct Hankel
    {
      void
      raise()
      {
        next_ratio = 2 * ++n / x - 1. / next_ratio;
      }

      /// H_n' / H_n
      Complex
      log_slope() const
      {
        return n / x - next_ratio;
      }

      double x, n = 0;
      /// H_0, and H_(n+1) / H_n.
      Complex first{j0(x), y0(x)}, next_ratio = Complex(j1(x), y1(x)) / first;
    };
  } // namespace

  std::function<double(const Vec3 &)>
  rise_on_round_wall(const PulseField &field, const Vec3 &axis, const double radius)
  {
    // The integral ends where its factor has fallen to exp(-36), which is lost in rounding.
    constexpr double last_exponent = 36;
    // Terms fall quickly once their order passes the largest argument. So many more are kept, and
    // the sum at a point stops sooner where they are below the least ratio.
    constexpr std::size_t spare_terms = 40;
    constexpr double      least_ratio = 1e-30;
    // The integrand has a logarithm at 0, so the pieces start with the first width and double. None
    // spans more than this phase, in radians, of the source's Hankel function, and there is a least
    // number of them. This is a reference, so each has Gauss points to spare.
    constexpr double first_width = 1e-4, most_phase = 2, least_pieces = 8;
    constexpr int    points_per_piece = 10;

    // With x = k a, term n is -ε_n / (π a)² ∫ exp(-α s k²) Im(H_n(k r₀) / H_n'(k a)) dx.
    const double decay  = 1 / (4 * field.sharpness * radius * radius),
                 last   = std::sqrt(last_exponent / decay);
    const double source = std::hypot(field.center.x - axis.x, field.center.y - axis.y) / radius;
    // Of cos(n θ), in the Green's function of the plane.
    std::vector<double> terms(std::size_t(source * last) + spare_terms);
    for (double from = 0; from < last;)
      {
        const double width =
          std::min({from + first_width, most_phase / source, last / least_pieces});
        for (const GaussPoint &q : gauss_rule(points_per_piece))
          {
            const double x = from + q.x * width,
                         weight =
                           -q.weight * width * std::exp(-decay * x * x) / std::pow(pi * radius, 2);
            Hankel  at_wall{x}, at_source{source * x};
            Complex ratio = at_source.first / at_wall.first;
            for (std::size_t n = 0; n < terms.size() && std::abs(ratio) > least_ratio; ++n)
              {
                terms[n] += (n == 0 ? 1 : 2) * weight * (ratio / at_wall.log_slope()).imag();
                ratio *= at_source.next_ratio / at_wall.next_ratio;
                at_wall.raise();
                at_source.raise();
              }
          }
        from += width;
      }

    return [field, axis, terms](const Vec3 &point) {
      const double angle = std::atan2(point.y - axis.y, point.x - axis.x) -
                           std::atan2(field.center.y - axis.y, field.center.x - axis.x);
      double plane = 0;
      for (std::size_t n = 0; n < terms.size(); ++n)
        plane += terms[n] * std::cos(double(n) * angle);
      return field.at({field.center.x, field.center.y, point.z}) * pi / field.sharpness * plane;
    };
  }
} // namespace saiga
