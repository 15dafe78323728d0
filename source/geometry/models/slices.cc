#include <saiga/base/error.h>
#include <saiga/base/strings.h>
#include <saiga/base/text_file.h>
#include <saiga/geometry/cli_file.h>
#include <saiga/geometry/model.h>

#include "geometry/stl_slicer.h"

namespace saiga
{
  namespace
  {
    /// The stack of a CLI file's contours, or of an STL file's sections.
    class Slices : public GeometryModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_file("Geometry/Slices/Name",
                                "A CLI file whose contours make the part, or an STL file.");
        parameters.declare_choice("Geometry/Slices/Unit",
                                  "mm",
                                  {"m", "mm", "um", "in"},
                                  "The unit of length in an STL file.");
        parameters.declare_number(
          "Geometry/Slices/Layer thickness",
          0,
          "m",
          {0, 1},
          "At which an STL file is sliced. With 0, Scan/Layers/Thickness, or if that is 0 too, 50 µm.");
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
        ContourRepair         repair;
        std::string           bytes  = read_bytes(name);
        const bool            is_cli = looks_like_cli(bytes);
        std::vector<RawLayer> layers =
          is_cli ? contours_of(read_cli(std::move(bytes), name), repair) :
                   slice_stl(std::move(bytes),
                             name,
                             length_unit(parameters.text("Geometry/Slices/Unit")).value(),
                             thickness());

        std::vector<Slab> slabs;
        for (std::size_t l = 0; l < layers.size(); ++l)
          {
            const std::string place = place_of(is_cli ? l + 1 : l, layers[l].top);
            auto              outline =
              std::make_shared<const Outline>(repair.mend(std::move(layers[l].contours), place));
            if (outline->loops().empty())
              continue;
            // A layer reaches down to the one before it. The first is as thick as the second.
            const double bottom = l > 0 ?
                                    layers[l - 1].top :
                                    (layers.size() > 1 ? 2 * layers[0].top - layers[1].top : 0);
            if (!slabs.empty() && bottom > slabs.back().top)
              refuse(
                place,
                "the layer below has no contour, so this one would hang in the powder. Repair the part, and export it again.");
            slabs.push_back({bottom, layers[l].top, std::move(outline)});
          }
        if (slabs.empty() || !(slabs.back().top > slabs[0].bottom))
          refuse(
            name,
            "no layer has a closed contour with a thickness, so the file makes no part. Export the outlines too.");
        repair.warn();

        const Stack stack(slabs);
        if (const double size = stack.bounding_box().diameter();
            size < part_lengths.least || size > part_lengths.most)
          refuse(name,
                 "the part measures {:g} m, and the limits are {:g} and {:g} m. Check the unit.",
                 size,
                 part_lengths.least,
                 part_lengths.most);
        const std::vector<double> margin = parameters.numbers("Geometry/Slices/Grid margin", 2);
        return {stack, name, {margin[0], margin[1]}};
      }

    private:
      std::string
      place_of(const std::size_t layer, const double z) const
      {
        return fmt::format("{}: layer {} at z = {:g} m", name, layer, z);
      }

      double
      thickness() const
      {
        for (const char *path : {"Geometry/Slices/Layer thickness", "Scan/Layers/Thickness"})
          if (parameters.is_declared(path) && parameters.number(path) > 0)
            return parameters.number(path);
        return 50e-6;
      }

      std::vector<RawLayer>
      contours_of(const std::vector<CliLayer> &file, ContourRepair &repair) const
      {
        using Kind = CliStroke::Kind;
        std::vector<RawLayer> layers;
        for (const auto &[z, strokes] : file)
          {
            // Open lines are supports, unless a layer has nothing else.
            const bool has_contours =
              std::any_of(strokes.begin(), strokes.end(), [](const CliStroke &stroke) {
                return stroke.kind == Kind::outline || stroke.kind == Kind::hole;
              });
            layers.push_back({z, {}});
            for (const CliStroke &stroke : strokes)
              {
                if (stroke.kind == Kind::hatches || stroke.points.empty())
                  continue;
                const bool is_line = stroke.kind == Kind::open;
                if (is_line)
                  repair.note(has_contours ? "a polyline marked as open was left out of the part" :
                                             "a polyline marked as open was taken as a contour",
                              place_of(layers.size(), z),
                              stroke.points[0]);
                if (!is_line || !has_contours)
                  layers.back().contours.push_back(
                    {stroke.points, is_line ? 0 : (stroke.kind == Kind::outline ? 1 : -1)});
              }
          }
        return layers;
      }

      const Parameters &parameters;
      std::string       name;
    };

    const bool registered = Registry<GeometryModel>::add<Slices>("slices");
  } // namespace
} // namespace saiga
