#pragma once

#include <saiga/scan/model.h>

namespace saiga
{
  /// A scan model that draws strokes on each layer. This class adds the jumps, the delays and
  /// the layers, from `Scan/Jumps` and `Scan/Layers`.
  class Pattern : public ScanModel
  {
  public:
    static void
    declare_shared_parameters(Parameters &parameters);

    /// @p turns tells whether the strokes have a direction that `Scan/Layers/Rotation` changes.
    explicit Pattern(const Parameters &parameters, bool turns = true);

    ScanPath
    make_path(const Part &part, const Laser &laser) const final;

  protected:
    /// A polyline that is scanned without a break.
    using Stroke = std::vector<Vec3>;

    /// The strokes on one layer, in order. Directions are to be turned by @p rotation, in radians.
    virtual std::vector<Stroke>
    strokes(const Outline &layer, double rotation) const = 0;

    /// A closed stroke for each loop. Each starts at its point nearest to where the last one
    /// ended, and the first nearest to @p start.
    static std::vector<Stroke>
    around(const Outline &outline, Vec3 start);

  private:
    std::vector<double>
    layer_tops(const Part &part) const;

    /// Says why the layers from the height @p lowest_top up have no strokes.
    [[noreturn]] void
    refuse_empty_scan(const Part &part, double lowest_top) const;

    std::string model_place, layers_place;
    double      jump_speed, jump_delay, thickness, start_height = 0, recoat_time = 0, rotation = 0;
    int         count = 0;
  };
} // namespace saiga
