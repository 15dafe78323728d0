#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/units.h>
#include <saiga/geometry/files/spline_files.h>
#include <saiga/geometry/model.h>

#include <filesystem>

namespace saiga
{
  namespace
  {
    class SplineFile : public GeometryModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_file("Geometry/File/Name",
                                "A G+Smo XML or GeoPDEs file of spline volumes or planar patches.");
        parameters.declare_choice(
          "Geometry/File/Unit", "m", {"m", "mm", "um", "in"}, "The unit of length in the file.");
        parameters.declare_number("Geometry/File/Height",
                                  0,
                                  "m",
                                  {0, part_lengths.most},
                                  "The height to which planar patches are extruded from z = 0.");
      }

      explicit SplineFile(const Parameters &parameters)
        : name(parameters.existing_file("Geometry/File/Name"))
        , unit(find_unit(units::length(), parameters.text("Geometry/File/Unit")).value())
        , height(parameters.number("Geometry/File/Height"))
      {}

      Part
      make_part() const override
      {
        const std::string ending = fold(std::filesystem::path(name).extension().string());
        for (const char *sliced : {".cli", ".stl", ".3mf", ".step", ".stp"})
          if (ending == sliced)
            refuse(
              name,
              "this is no spline file. Set Geometry/Model to slices, and name it in Geometry/Slices/Name.");
        TextFile file(name, largest_spline_file);
        return Part(make_patches(read_spline_file(file), unit, height));
      }

    private:
      std::string name;
      double      unit, height;
    };

    const bool registered = Registry<GeometryModel>::add<SplineFile>("file");
  } // namespace
} // namespace saiga
