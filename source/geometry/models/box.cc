#include <saiga/geometry/model.h>

namespace saiga
{
  namespace
  {
    class BoxModel : public GeometryModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_numbers("Geometry/Box/Size",
                                   "2e-3, 2e-3, 2e-3",
                                   "m",
                                   part_lengths,
                                   "The lengths in x, y and z. One corner is at the origin.");
      }

      explicit BoxModel(const Parameters &parameters)
        : size(parameters.numbers("Geometry/Box/Size", 3))
      {}

      Part
      make_part() const override
      {
        const KnotVector                linear = KnotVector::bezier(1);
        const std::vector<ControlPoint> net{
          {{0, 0}}, {{size[0], 0}}, {{0, size[1]}}, {{size[0], size[1]}}};
        return Part({{NurbsVolume::extruded(linear, linear, net, size[2]), "the box"}});
      }

    private:
      std::vector<double> size;
    };

    const bool registered = Registry<GeometryModel>::add<BoxModel>("box");
  } // namespace
} // namespace saiga
