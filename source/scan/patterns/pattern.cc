#include <saiga/scan/files/timed_rows.h>
#include <saiga/scan/pattern.h>

#include "geometry/polylines.h"
#include "scan/files/plausibility.h"
#include "separate_parts.h"
#include "thin_walls.h"

namespace saiga
{
  namespace
  {
    /// Sorts @p lines at one height so that each begins as near as it can to the end of the one
    /// before, and the first to a @p start. If they @p are_loops, each is entered anywhere and
    /// closed. Otherwise it is entered at either end.
    std::vector<Polyline>
    with_short_jumps(std::vector<Polyline> lines, Vec3 start, const bool are_loops)
    {
      // Of several entries that are as near, the first is taken, whatever the order of the search.
      constexpr double rounding = 1e-9;

      struct Entry : Outline::Edge
      {
        std::size_t line, corner;
      };

      std::vector<Entry> entries;
      for (std::size_t l = 0; l < lines.size(); ++l)
        for (std::size_t i = 0, n = lines[l].size(); i < n; ++i)
          if (are_loops || i == 0 || i + 1 == n)
            entries.push_back({{lines[l][i], lines[l][are_loops ? (i + 1) % n : i]}, l, i});
      const BoxTree tree = tree_of(entries, [](const Outline::Edge &edge) { return box_of(edge); });
      const auto    nearest_on = [&](const int e) {
        return nearest_on_segment(start, entries[e].from, entries[e].to);
      };
      const auto way_to = [&](const int e) {
        return lines[entries[e].line].empty() ? infinity : norm(nearest_on(e) - start);
      };

      std::vector<Polyline> sorted;
      for (; sorted.size() < lines.size(); start = sorted.back().back())
        {
          start.z   = entries[0].from.z;
          auto best = tree.nearest({start, start}, way_to);
          tree.for_each_near({start, start}, (1 + rounding) * best.distance, [&](const int e) {
            if (std::pair(way_to(e), e) < std::pair(best.distance, best.item))
              best = {e, way_to(e)};
          });
          const Entry &entry = entries[best.item];
          Polyline    &line  = sorted.emplace_back(std::exchange(lines[entry.line], {}));
          if (are_loops)
            {
              std::rotate(
                line.begin(), line.begin() + std::ptrdiff_t(entry.corner) + 1, line.end());
              line.insert(line.begin(), nearest_on(best.item));
              line.push_back(line.front());
            }
          else if (entry.corner > 0)
            std::reverse(line.begin(), line.end());
        }
      return sorted;
    }
  } // namespace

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
    ScanPath       path{{{{}, model_place}}, {}};
    PathBuilder    builder(path.beams[0], {});
    bool           has_strokes = false;
    const Sections separate    = takes_parts_in_turn ? sections_by_part(part) : nullptr;
    for (const double z : layer_tops(part))
      {
        std::vector<Stroke> all;
        for (const Outline &outline : in_order(at_place(layers_place, [&] {
               return separate ? separate(z) : std::vector{part.section(z)};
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
    for (Stroke &track : with_short_jumps(std::move(tracks), start, false))
      strokes.push_back(std::move(track));
    return strokes;
  }

  std::vector<Pattern::Stroke>
  Pattern::around(const Outline &outline, Vec3 start)
  {
    return with_short_jumps(outline.loops(), start, true);
  }
} // namespace saiga
