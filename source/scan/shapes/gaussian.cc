#include <saiga/scan/beam_shape.h>

namespace saiga
{
  namespace
  {
    /// The beam of the paper: one round Gaussian.
    class GaussianBeam : public BeamShape
    {
    public:
      static void
      declare_parameters(Parameters & /*parameters*/)
      {}

      explicit GaussianBeam(const Parameters & /*parameters*/)
      {}

      std::vector<Spot>
      spots(const double spot_radius, double /*blur*/) const override
      {
        return {{{}, spot_radius, 1}};
      }
    };

    const bool registered = Registry<BeamShape>::add<GaussianBeam>("gaussian");
  } // namespace
} // namespace saiga
