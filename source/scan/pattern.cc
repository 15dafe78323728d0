#include <saiga/scan/pattern.h>

#include "layer_height.h"
#include "plausibility.h"

namespace saiga
{
  void
  Pattern::declare_shared_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      "Scan/Jumps/Speed", 5, "m/s", {1e-6, 1e6}, "The speed of the dark beam between strokes.");
    parameters.declare_number(
      "Scan/Jumps/Delay", 0, "s", {0, 1e3}, "The time that the dark beam waits after each jump.");
    parameters.declare_number(
      "Scan/Layers/Thickness",
      0,
      "m",
      {0, 1},
      "The thickness of the layers of a contour or hatch scan. With 0, the top of the whole part is scanned once.");
    parameters.declare_integer(
      "Scan/Layers/Count",
      0,
      {0, most_layers},
      "The number of layers. With 0, as many as reach the top of the part.");
    parameters.declare_number(
      "Scan/Layers/Start height",
      0,
      "m",
      {0, 10},
      "How high above the platform the part is already built. The first layer lies on that.");
    parameters.declare_number(
      "Scan/Layers/Recoat time",
      10,
      "s",
      {0, 1e5},
      "The dark time between two layers. The new layer appears at its end.");
    parameters.declare_number("Scan/Layers/Rotation",
                              67,
                              "degrees",
                              {-360, 360},
                              "The angle by which the hatch turns from one layer to the next.");
  }

  Pattern::Pattern(const Parameters &parameters, const bool turns)
    : model_place(parameters.place("Scan/Model"))
    , layers_place(parameters.place("Scan/Layers/Thickness"))
    , jump_speed(parameters.number("Scan/Jumps/Speed"))
    , jump_delay(parameters.number("Scan/Jumps/Delay"))
    , thickness(parameters.number("Scan/Layers/Thickness"))
  {
    if (thickness == 0)
      return;
    start_height = parameters.number("Scan/Layers/Start height");
    recoat_time  = parameters.number("Scan/Layers/Recoat time");
    rotation     = turns ? parameters.number("Scan/Layers/Rotation") * pi / 180 : 0;
    count        = parameters.integer("Scan/Layers/Count");
  }

  std::vector<double>
  Pattern::layer_tops(const Part &part) const
  {
    // In layers. A part that passes a whole number of them by less does so by rounding, and gets no
    // further one.
    constexpr double rounding = 1e-4;
    // Relative to the part's size. The slacks around the tops of thinner layers would overlap.
    constexpr double thinnest = 2 * height_slack;

    if (thickness == 0)
      return {part.top()};
    if (const double least = thinnest * part.bounding_box().diameter(); thickness < least)
      refuse(layers_place,
             "{:g} m is too thin for a layer of this part: the limit is {:.2g} m. Check the unit.",
             thickness,
             least);
    const double base = part.bottom() + start_height,
                 room = std::ceil((part.top() - base) / thickness - rounding);
    if (room < std::max(count, 1))
      refuse(
        layers_place,
        "only {} layers of {:g} m fit between the start height and the top of the part, {:g} m above the platform. Lower Count or Start height, or check the units.",
        std::max(room, 0.),
        thickness,
        part.top() - part.bottom());
    if (count == 0 && room > most_layers)
      refuse(layers_place,
             "the part would take {:g} layers, and the limit is {}. Check the units.",
             room,
             most_layers);
    std::vector<double> tops;
    for (int l = 1; l <= (count > 0 ? count : int(room)); ++l)
      tops.push_back(std::min(base + l * thickness, part.top()));
    return tops;
  }

  ScanPath
  Pattern::make_path(const Part &part, const Laser &laser) const
  {
    ScanPath    path{{{{}, model_place}}, {}};
    PathBuilder builder(path.beams[0], {});
    bool        has_strokes = false;
    for (const double z : layer_tops(part))
      {
        const auto all = strokes(at_place(layers_place, [&] { return part.section(z); }),
                                 rotation * double(path.layers.size()));
        builder.wait(path.layers.empty() ? 0 : recoat_time);
        path.layers.push_back({builder.time(), z});
        for (const Stroke &stroke : all)
          {
            if (stroke.empty())
              continue;
            const Vec3 first{stroke[0].x, stroke[0].y, z};
            builder.go(first,
                       &stroke == all.data() ?
                         0 :
                         norm(first - builder.position()) / jump_speed + jump_delay,
                       0);
            for (const Vec3 &point : stroke)
              builder.go_at_speed({point.x, point.y, z}, laser.speed, laser.power);
            has_strokes = true;
          }
      }
    if (!has_strokes)
      refuse_empty_scan(part, path.layers[0].top);
    warn_of_implausible_laser(laser);
    path.duration = builder.time();
    return path;
  }

  void
  Pattern::refuse_empty_scan(const Part &part, const double lowest_top) const
  {
    // So many heights are tried. If the part is wide enough further down, it ends in a tip, and its
    // unit is not to blame.
    constexpr int tries = 20;
    for (int i = tries - 1; i > 0; --i)
      if (const double height = (lowest_top - part.bottom()) * i / tries;
          !strokes(at_place(layers_place, [&] { return part.section(part.bottom() + height); }), 0)
             .empty())
        refuse(
          model_place,
          "the part is too narrow at its top to leave anything to scan. Scan a lower layer, such as the one {:.3g} m above the platform, with Scan/Layers/Thickness, Start height and Count. Or lower the offset from the rim.",
          height);
    refuse(
      model_place,
      "the offset from the rim leaves nothing to scan on a top that reaches from {} to {} m. Lower the offset, or check the units (mm for m?).",
      to_string(part.rim().bounding_box().lower),
      to_string(part.rim().bounding_box().upper));
  }

  std::vector<Pattern::Stroke>
  Pattern::around(const Outline &outline, Vec3 start)
  {
    std::vector<Stroke> all;
    for (std::vector<Loop> loops = outline.loops(); !loops.empty();)
      {
        start.z               = loops[0][0].z;
        std::size_t best_loop = 0, best_edge = 0;
        Vec3        best = loops[0][0];
        for (std::size_t l = 0; l < loops.size(); ++l)
          for (std::size_t e = 0; e < loops[l].size(); ++e)
            if (const Vec3 point =
                  nearest_on_segment(start, loops[l][e], loops[l][(e + 1) % loops[l].size()]);
                norm(point - start) < norm(best - start))
              std::tie(best_loop, best_edge, best) = std::tuple(l, e, point);

        const Loop &loop   = loops[best_loop];
        Stroke     &stroke = all.emplace_back(1, best);
        for (std::size_t i = 1; i <= loop.size(); ++i)
          stroke.push_back(loop[(best_edge + i) % loop.size()]);
        stroke.push_back(best);
        start = best;
        loops.erase(loops.begin() + std::ptrdiff_t(best_loop));
      }
    return all;
  }
} // namespace saiga
