#include <saiga/base/gauss.h>
#include <saiga/scan/beam_shape.h>

namespace saiga
{
  namespace
  {
    /// The intensity exp(-(r - R)² / 2σ²) + exp(-(r + R)² / 2σ²), with a share of the power.
    struct Annulus
    {
      double radius, sigma, share;

      /// The means of r², r⁴ and r⁶ over its power.
      std::array<double, 3>
      moments() const
      {
        constexpr double reach = 8;

        const double from = std::max(radius - reach * sigma, 0.), to = radius + reach * sigma;
        const auto   bell = [&](const double distance) {
          return std::exp(-distance * distance / (2 * sigma * sigma));
        };
        std::array<double, 4> sums{};
        for (const auto &[x, weight] : gauss_rule(most_gauss_points))
          {
            const double r = from + x * (to - from);
            for (int k = 0; k < 4; ++k)
              sums[k] += weight * (bell(r - radius) + bell(r + radius)) * std::pow(r, 2 * k + 1);
          }
        return {sums[1] / sums[0], sums[2] / sums[0], sums[3] / sums[0]};
      }

      /// That is nearly a Gaussian which is swept around a circle, so append_ring() serves.
      void
      append_spots(const double blur, std::vector<Spot> &spots) const
      {
        // One circle, with the same r² and r⁴, is good to 0.3 % for a radius outside these
        // multiples of σ, or after such a blur. Otherwise it takes two, of narrower Gaussians.
        constexpr double narrow = 0.7, wide = 5, smooth = 1.5, narrower = 0.88;

        const auto [second, fourth, sixth] = moments();
        if (radius < narrow * sigma || radius > wide * sigma || blur > smooth * sigma)
          {
            const double square = std::sqrt(std::max(2 * second * second - fourth, 0.));
            return append_ring(
              std::sqrt(square), std::sqrt((second - square) / 2), share, blur, spots);
          }

        // The moments of the circles' squared radii, and the Gauss rule of two points for them.
        const double v = std::pow(narrower * sigma, 2), mean = second - 2 * v,
                     m2     = fourth - 8 * v * mean - 8 * v * v,
                     m3     = sixth - 18 * v * m2 - 72 * v * v * mean - 48 * v * v * v,
                     spread = m2 - mean * mean,
                     lean   = (m3 - 3 * mean * spread - mean * mean * mean) / (2 * spread),
                     half   = std::sqrt(lean * lean + spread);
        for (const double sign : {-1., 1.})
          append_ring(std::sqrt(mean + lean + sign * half),
                      narrower * sigma,
                      share * (half - sign * lean) / (2 * half),
                      blur,
                      spots);
      }
    };

    /// A ring around a core, as from a fibre with two cores. Its size is its own, and not that of
    /// the spot radius.
    class RingBeam : public BeamShape
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        // The defaults are ORNL's fit to mode 3 of an nLight AFX laser.
        const auto declare = [&](const std::string &name,
                                 const double       value,
                                 const double       least,
                                 const std::string &meaning) {
          parameters.declare_number("Laser/Ring/" + name, value, "m", {least, 0.1}, meaning);
        };
        parameters.declare_number("Laser/Ring/Outer power fraction",
                                  0.483,
                                  "",
                                  {0, 1},
                                  "The ring's share of the power. The core has the rest.");
        declare("Inner radius",
                14.39e-6,
                0,
                "R in the core's intensity, exp(-(r-R)²/2σ²) + exp(-(r+R)²/2σ²).");
        declare("Inner sigma", 20.78e-6, 1e-7, "σ in the core's intensity.");
        declare(
          "Outer radius", 100.98e-6, 0, "R in the ring's intensity, which has the same form.");
        declare("Outer sigma", 16.9225e-6, 1e-7, "σ in the ring's intensity.");
      }

      explicit RingBeam(const Parameters &parameters)
        : outer{parameters.number("Laser/Ring/Outer radius"),
                parameters.number("Laser/Ring/Outer sigma"),
                parameters.number("Laser/Ring/Outer power fraction")}
        , inner{parameters.number("Laser/Ring/Inner radius"),
                parameters.number("Laser/Ring/Inner sigma"),
                1 - outer.share}
      {}

      std::vector<Spot>
      spots(double /*spot_radius*/, const double blur) const override
      {
        std::vector<Spot> all;
        for (const Annulus &annulus : {inner, outer})
          if (annulus.share > 0)
            annulus.append_spots(blur, all);
        return all;
      }

    private:
      Annulus outer, inner;
    };

    const bool registered = Registry<BeamShape>::add<RingBeam>("ring");
  } // namespace
} // namespace saiga
