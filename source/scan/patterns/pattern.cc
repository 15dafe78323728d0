#include <saiga/scan/path_checks.h>
#include <saiga/scan/pattern.h>

#include "first_nearest.h"
#include "scan/files/plausibility.h"
#include "separate_parts.h"
#include "thin_walls.h"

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
      {0, 0.01},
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
    parameters.declare_choice(
      "Scan/Part order",
      "in turn",
      {"in turn", "together"},
      "Whether a contour or hatch scan finishes a layer of one connected body before the next, or takes all bodies as one part.");
    parameters.declare_flag(
      "Scan/Thin walls/Enabled",
      true,
      "Whether whatever is too thin for the contour or the hatch gets a track along its middle.");
  }

  Pattern::Pattern(const Parameters &parameters, const bool turns)
    : model_place(parameters.place("Scan/Model"))
    , layers_place(parameters.place("Scan/Layers/Thickness"))
    , jump_speed(parameters.number("Scan/Jumps/Speed"))
    , jump_delay(parameters.number("Scan/Jumps/Delay"))
    , thickness(parameters.number("Scan/Layers/Thickness"))
    , takes_parts_in_turn(parameters.text("Scan/Part order") == "in turn")
  {
    // An offset above both this length in m and so many spot radii is no allowance for the width of
    // a track. It is meant to leave the rim alone, or has a wrong unit.
    constexpr double usual_offset = 5e-4, spot_radii = 10;

    if (parameters.flag("Scan/Thin walls/Enabled"))
      most_thin_offset = std::max(usual_offset,
                                  parameters.is_declared("Laser/Spot radius") ?
                                    spot_radii * parameters.number("Laser/Spot radius") :
                                    0);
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
    const auto  separate = takes_parts_in_turn ? std::optional<SeparateParts>(part) : std::nullopt;
    for (const double z : layer_tops(part))
      {
        std::vector<Stroke> all;
        for (const Outline &outline : in_order(at_place(layers_place, [&] {
               return separate ? separate->sections(z) : std::vector{part.section(z)};
             })))
          for (Stroke &stroke : strokes(outline, rotation * double(path.layers.size())))
            all.push_back(std::move(stroke));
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
    // A scan of the top alone says nothing if that is a point, with less than this share of the
    // part's mean section.
    constexpr double share_of_point = 0.01;
    if (!has_strokes ||
        (thickness == 0 && path.lit_length() < 2 * laser.spot_radius &&
         part.rim().area() * (part.top() - part.bottom()) < share_of_point * part.volume()))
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
  Pattern::with_thin_walls(const Outline      &layer,
                           std::vector<Stroke> strokes,
                           const double        offset,
                           const double        spacing) const
  {
    if (offset > most_thin_offset || spacing == 0)
      return strokes;
    std::vector<Stroke> tracks = thin_wall_tracks(layer, strokes, 2 * offset + spacing, spacing);
    const Vec3 start = strokes.empty() || strokes.back().empty() ? layer.bounding_box().lower :
                                                                   strokes.back().back();
    for (Stroke &track : with_short_jumps(std::move(tracks), start))
      strokes.push_back(std::move(track));
    return strokes;
  }

  std::vector<Pattern::Stroke>
  Pattern::around(const Outline &outline, Vec3 start)
  {
    const std::vector<Loop>          &loops = outline.loops();
    const std::vector<Outline::Edge> &edges = outline.edges();

    // The loop of each edge, and its number there.
    std::vector<std::pair<std::size_t, std::size_t>> places;
    std::vector<Box>                                 boxes;
    for (std::size_t l = 0; l < loops.size(); ++l)
      for (std::size_t e = 0; e < loops[l].size(); ++e)
        {
          places.emplace_back(l, e);
          boxes.emplace_back(Box{loops[l][e], loops[l][e]}).add(edges[places.size() - 1].to);
        }
    const BoxTree tree(boxes);

    start.z = outline.bounding_box().lower.z;
    std::vector<Stroke> all;
    for (std::vector<char> is_done(loops.size()); all.size() < loops.size();)
      {
        const auto nearest_on = [&](const int edge) {
          return nearest_on_segment(start, edges[edge].from, edges[edge].to);
        };
        const int edge = first_nearest(tree, start, [&](const int e) {
          return is_done[places[e].first] != 0 ? infinity : norm(nearest_on(e) - start);
        });
        start          = nearest_on(edge);

        const auto [l, e] = places[edge];
        Stroke &stroke    = all.emplace_back(1, start);
        for (std::size_t i = 1; i <= loops[l].size(); ++i)
          stroke.push_back(loops[l][(e + i) % loops[l].size()]);
        stroke.push_back(start);
        is_done[l] = 1;
      }
    return all;
  }
} // namespace saiga
