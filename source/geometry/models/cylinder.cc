#include <saiga/geometry/model.h>

namespace saiga
{
  namespace
  {
    /// A square core and four patches around it, so that the Jacobian vanishes nowhere.
    class Cylinder : public GeometryModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_number(
          "Geometry/Cylinder/Radius", 1e-3, "m", part_lengths, "The radius around the z axis.");
        parameters.declare_number(
          "Geometry/Cylinder/Height", 1e-3, "m", part_lengths, "The height above z = 0.");
      }

      explicit Cylinder(const Parameters &parameters)
        : radius(parameters.number("Geometry/Cylinder/Radius"))
        , height(parameters.number("Geometry/Cylinder/Height"))
      {}

      Part
      make_part() const override
      {
        // The core's half width, in radii. Its corners then leave room for the shell.
        constexpr double core_share = 0.4;

        const KnotVector linear = KnotVector::bezier(1), quadratic = KnotVector::bezier(2);
        const double weight = std::sqrt(0.5), core = core_share * radius, corner = weight * radius;

        std::vector<ControlPoint> square;
        for (int j = -1; j <= 1; ++j)
          for (int i = -1; i <= 1; ++i)
            square.push_back({{i * core, j * core}, (i == 0 ? weight : 1) * (j == 0 ? weight : 1)});
        std::vector<Patch> patches{
          {NurbsVolume::extruded(quadratic, quadratic, square, height), "the cylinder's core"}};

        std::vector<ControlPoint> sector{{{core, -core}},
                                         {{corner, -corner}},
                                         {{core, 0}, weight},
                                         {{2 * corner, 0}, weight},
                                         {{core, core}},
                                         {{corner, corner}}};
        for (int quarter = 0; quarter < 4; ++quarter)
          {
            patches.push_back(
              {NurbsVolume::extruded(linear, quadratic, sector, height), "the cylinder's shell"});
            for (ControlPoint &point : sector)
              point.position = {-point.position.y, point.position.x};
          }
        return Part(std::move(patches));
      }

    private:
      double radius, height;
    };

    const bool registered = Registry<GeometryModel>::add<Cylinder>("cylinder");
  } // namespace
} // namespace saiga
