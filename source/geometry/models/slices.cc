#include <saiga/base/text/text_file.h>
#include <saiga/base/text/units.h>
#include <saiga/geometry/model.h>

#include "geometry/slices/cli_layers.h"
#include "geometry/slices/facets.h"
#include "geometry/slices/part_repair.h"

namespace saiga
{
  namespace
  {
    /// The stack of a CLI file's contours, or of the sections of an STL, 3MF or STEP file.
    class Slices : public GeometryModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_file(
          "Geometry/Slices/Name",
          "A CLI file whose contours make the part, or an STL, 3MF or STEP file.");
        parameters.declare_choice(
          "Geometry/Slices/Unit",
          "mm",
          {"m", "mm", "um", "in"},
          "The unit of length in an STL file. The other formats name their own.");
        parameters.declare_number(
          "Geometry/Slices/Layer thickness",
          0,
          "m",
          {0, 1},
          "At which an STL, 3MF or STEP file is sliced. With 0, Scan/Layers/Thickness, or if that is 0 too, 50 µm.");
        parameters.declare_number(
          "Geometry/Slices/Wall width",
          0,
          "m",
          {0, 0.01},
          "The width of a wall that is a single vector, such as a support. With 0 it is 100 µm, with a warning. Any other value also makes walls of doubtful lines: rings of hatches or marked as open, hatches in a file without contours, and open surfaces.");
        parameters.declare_numbers(
          "Geometry/Slices/Grid margin",
          "0, 0",
          "m",
          {0, 1},
          "Extra room between the part and the lower sides of the grid, in x and y. It shifts the grid, which should not change the result.");
      }

      explicit Slices(const Parameters &parameters)
        : parameters(parameters)
        , name(parameters.existing_file("Geometry/Slices/Name"))
      {}

      Part
      make_part() const override
      {
        const double              width  = parameters.number("Geometry/Slices/Wall width");
        const Stack               stack  = repair_part(read(width > 0), width);
        const std::vector<double> margin = parameters.numbers("Geometry/Slices/Grid margin", 2);
        return {stack, name, {margin[0], margin[1]}};
      }

    private:
      RawPart
      read(const bool has_walls) const
      {
        std::string bytes = read_bytes(name);
        if (looks_like_cli(bytes))
          return part_of_cli(parse_cli(std::move(bytes), name, false), name);
        if (looks_like_3mf(bytes))
          return slice_solid(read_3mf(bytes, name), name, thickness(), false);
        if (looks_like_step(bytes))
          return slice_solid(read_step(std::move(bytes), name, has_walls), name, thickness(), true);
        SolidModel solid;
        solid.facets =
          read_stl(std::move(bytes),
                   name,
                   find_unit(units::length(), parameters.text("Geometry/Slices/Unit")).value());
        return slice_solid(std::move(solid), name, thickness(), false);
      }

      double
      thickness() const
      {
        // In m. A usual layer of powder bed fusion, for a case that names none.
        constexpr double usual_thickness = 50e-6;

        for (const char *path : {"Geometry/Slices/Layer thickness", "Scan/Layers/Thickness"})
          if (parameters.is_declared(path) && parameters.number(path) > 0)
            return parameters.number(path);
        return usual_thickness;
      }

      const Parameters &parameters;
      std::string       name;
    };

    const bool registered = Registry<GeometryModel>::add<Slices>("slices");
  } // namespace
} // namespace saiga
