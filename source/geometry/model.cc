#include <saiga/geometry/model.h>

namespace saiga
{
  void
  declare_geometry_parameters(Parameters &parameters)
  {
    parameters.declare_choice("Geometry/Model",
                              "quarter cutout",
                              Registry<GeometryModel>::names(),
                              "The shape of the part.");
    Registry<GeometryModel>::declare_parameters(parameters);
  }

  Part
  make_part(const Parameters &parameters)
  {
    return Registry<GeometryModel>::make(parameters.text("Geometry/Model"), parameters)
      ->make_part();
  }
} // namespace saiga
