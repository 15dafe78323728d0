#include <saiga/scan/model.h>

#include "scan/files/plausibility.h"

namespace saiga
{
  namespace
  {
    /// The laser is lit for one pulse interval, at one place on the top.
    class SinglePulse : public ScanModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_numbers("Scan/Pulse/Position",
                                   "1.22218254069e-3, 0.777817459305e-3",
                                   "m",
                                   {},
                                   "x and y of the pulse. The default is the paper's.");
      }

      explicit SinglePulse(const Parameters &parameters)
        : position(parameters.numbers("Scan/Pulse/Position", 2))
        , place(parameters.place("Scan/Pulse/Position"))
      {}

      ScanPath
      make_path(const Part & /*part*/, const Laser &laser) const override
      {
        ScanPath   path{{{{}, place}}, {}, laser.pulse_interval};
        const Vec3 point{position[0], position[1]};
        PathBuilder(path.beams[0], point).go(point, laser.pulse_interval, laser.power);
        warn_of_implausible_laser(laser);
        return path;
      }

    private:
      std::vector<double> position;
      std::string         place;
    };

    const bool registered = Registry<ScanModel>::add<SinglePulse>("pulse");
  } // namespace
} // namespace saiga
