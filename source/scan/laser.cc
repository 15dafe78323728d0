#include <saiga/scan/laser.h>

namespace saiga
{
  void
  Laser::declare_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      "Laser/Power", 82.5, "W", {0, 1e6}, "The power. A scan file's own powers win.");
    parameters.declare_number(
      "Laser/Speed", 0.5, "m/s", {1e-6, 100}, "The speed while lit. A scan file's own speeds win.");
    parameters.declare_number(
      "Laser/Absorptivity", 0.77, "", {0, 1}, "The share of the power that is absorbed.");
    parameters.declare_number("Laser/Spot radius",
                              20e-6,
                              "m",
                              {1e-7, 0.1},
                              "The radius at which the intensity has fallen to 1/e².");
    parameters.declare_number("Laser/Pulse interval",
                              1e-5,
                              "s",
                              {1e-10, 10},
                              "The time between the point sources that stand for the beam.");
  }

  Laser
  Laser::from(const Parameters &parameters)
  {
    return {parameters.number("Laser/Power"),
            parameters.number("Laser/Speed"),
            parameters.number("Laser/Absorptivity"),
            parameters.number("Laser/Spot radius"),
            parameters.number("Laser/Pulse interval")};
  }
} // namespace saiga
