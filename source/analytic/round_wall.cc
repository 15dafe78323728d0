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
      explicit Hankel(const double x)
        : x(x)
        , first(j0(x), y0(x))
        , next_ratio(Complex(j1(x), y1(x)) / first)
      {}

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
      Complex first, next_ratio;
    };
  } // namespace

  RoundWallSolution::RoundWallSolution(const Pulse    &pulse,
                                       const Material &material,
                                       const Vec3     &axis,
                                       const double    radius,
                                       const double    time)
    : field(gaussian_of(pulse, material, time))
    , axis(axis)
  {
    // With x = k a, term n is -ε_n / (π a)² ∫ exp(-α s k²) Im(H_n(k r₀) / H_n'(k a)) dx.
    const double decay = 1 / (4 * field.sharpness * radius * radius), last = std::sqrt(36 / decay);
    const double source = std::hypot(pulse.position.x - axis.x, pulse.position.y - axis.y) / radius;
    terms.resize(std::size_t(source * last) + 40);
    for (double from = 0; from < last;)
      {
        const double width =
          std::min({from + 1e-4, 2 / source, last / 8}); // graded, for the logarithm at 0
        for (const GaussPoint &q : gauss_rule(10))
          {
            const double x = from + q.x * width,
                         weight =
                           -q.weight * width * std::exp(-decay * x * x) / std::pow(pi * radius, 2);
            Hankel  at_wall(x), at_source(source * x);
            Complex ratio = at_source.first / at_wall.first;
            for (std::size_t n = 0; n < terms.size() && std::abs(ratio) > 1e-30; ++n)
              {
                terms[n] += (n == 0 ? 1 : 2) * weight * (ratio / at_wall.log_slope()).imag();
                ratio *= at_source.next_ratio / at_wall.next_ratio;
                at_wall.raise();
                at_source.raise();
              }
          }
        from += width;
      }
  }

  double
  RoundWallSolution::rise(const Vec3 &point) const
  {
    const double angle = std::atan2(point.y - axis.y, point.x - axis.x) -
                         std::atan2(field.center.y - axis.y, field.center.x - axis.x);
    double plane = 0;
    for (std::size_t n = 0; n < terms.size(); ++n)
      plane += terms[n] * std::cos(double(n) * angle);
    return field.amplitude * pi / field.sharpness * plane *
           std::exp(-field.sharpness * std::pow(point.z - field.center.z, 2));
  }

  double
  RoundWallSolution::correction(const Vec3 &point) const
  {
    return rise(point) - field.amplitude * std::exp(-field.sharpness * dot(point - field.center,
                                                                           point - field.center));
  }
} // namespace saiga
