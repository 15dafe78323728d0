#include <saiga/geometry/model.h>

namespace saiga
{
  namespace
  {
    /// The paper's part: a 2 mm cube, less a quarter cylinder of radius 1 mm around the vertical
    /// edge at x = 2 mm, y = 0.
    class QuarterCutout : public GeometryModel
    {
    public:
      static void
      declare_parameters(Parameters & /*parameters*/)
      {}

      explicit QuarterCutout(const Parameters & /*parameters*/)
      {}

      Part
      make_part() const override
      {
        // Two arcs of 45 degrees, then the two outer walls, in mm.
        const double                    root = std::sqrt(2.), weight = std::cos(pi / 8);
        const std::vector<ControlPoint> net{{{1, 0}},
                                            {{1, root - 1}, weight},
                                            {{2 - root / 2, root / 2}},
                                            {{3 - root, 1}, weight},
                                            {{2, 1}},
                                            {{0, 0}},
                                            {{0, 1}},
                                            {{0, 2}},
                                            {{1, 2}},
                                            {{2, 2}}};
        const KnotVector                along(2, {0, 0, 0, 0.5, 0.5, 1, 1, 1});
        return Part({{NurbsVolume::extruded(along, KnotVector::bezier(1), net, 2).scaled(1e-3),
                      "the quarter cutout"}});
      }
    };

    const bool registered = Registry<GeometryModel>::add<QuarterCutout>("quarter cutout");
  } // namespace
} // namespace saiga
