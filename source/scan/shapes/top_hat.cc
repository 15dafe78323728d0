#include <saiga/base/gauss.h>
#include <saiga/scan/beam_shape.h>

namespace saiga
{
  namespace
  {
    /// An evenly lit disc of the spot radius, whose edge is smoothed by a Gaussian.
    class TopHat : public BeamShape
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_number(
          "Laser/Top hat/Edge width",
          0.1,
          "",
          {0.04, 1},
          "The standard deviation of the Gaussian that smooths the disc's edge, as a share of the spot radius. The cost of young heat grows with its inverse square.");
      }

      explicit TopHat(const Parameters &parameters)
        : edge_width(parameters.number("Laser/Top hat/Edge width"))
      {}

      /// The disc is a Gauss quadrature of rings, in the square of their radius.
      std::vector<Spot>
      spots(const double spot_radius, const double blur) const override
      {
        // So many rings keep the ripple between them below 0.2 %.
        constexpr double rings_per_sigma = 0.9, spare_rings = 0.3;

        const double      sigma = edge_width * spot_radius;
        std::vector<Spot> all;
        for (const auto &[square, weight] : gauss_rule(int(
               std::ceil(rings_per_sigma * spot_radius / std::hypot(sigma, blur) + spare_rings))))
          append_ring(spot_radius * std::sqrt(square), sigma, weight, blur, all);
        return all;
      }

    private:
      double edge_width;
    };

    const bool registered = Registry<BeamShape>::add<TopHat>("top hat");
  } // namespace
} // namespace saiga
