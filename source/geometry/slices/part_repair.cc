#include "part_repair.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/geometry/model.h>

#include <boost/range/algorithm_ext/erase.hpp>

#include <utility>

#include "closing.h"
#include "geometry/bodies.h"
#include "nesting.h"
#include "regions.h"
#include "walls.h"

namespace saiga
{
  namespace
  {
    void
    append(RawContours &to, RawContours from)
    {
      std::move(from.begin(), from.end(), std::back_inserter(to));
    }

    /// Hatches that follow each other end to end become one polyline.
    RawContours
    polylines_of(const Edges &hatches)
    {
      RawContours polylines;
      for (const auto &[from, to] : hatches)
        if (norm(to - from) == 0)
          continue;
        else if (!polylines.empty() && norm(polylines.back().points.back() - from) == 0 &&
                 norm(polylines.back().points.front() - from) > 0)
          polylines.back().points.push_back(to);
        else
          polylines.push_back({{from, to}});
      return polylines;
    }

    /// Regions of a layer, and what each does to those before it.
    using Operands = std::vector<std::pair<Operation, std::vector<Loop>>>;

    /// What the @p operands make of an empty layer, in turn. Where their rims coincide but for
    /// rounding, neither a crack nor a sliver is left.
    Outline
    combined(const Operands &operands)
    {
      Box box;
      for (const auto &[operation, loops] : operands)
        box.add(box_of(loops));
      if (!(box.lower.x < box.upper.x))
        return {};

      const ClipperGrid grid(box);
      ClipperLib::Paths result;
      int               n_united = 0;
      bool              is_cut   = false;
      for (const auto &[operation, loops] : operands)
        if (const ClipperLib::Paths paths = grid.paths(loops); operation == Operation::unite)
          {
            result.insert(result.end(), paths.begin(), paths.end());
            n_united += paths.empty() ? 0 : 1;
          }
        else
          {
            result = clip(result,
                          paths,
                          operation == Operation::subtract ? ClipperLib::ctDifference :
                                                             ClipperLib::ctIntersection);
            is_cut = is_cut || !paths.empty();
          }
      result = wound_around(result);
      ClipperLib::CleanPolygons(result, rounding_steps);
      if (n_united > 1)
        result = without_slits(result, crack_steps);
      if (is_cut)
        result = without_slits(result, -crack_steps);
      return Outline(grid.loops(result, box.lower.z));
    }

    /// Makes the outline of each layer of a file.
    class LayerRepair
    {
    public:
      LayerRepair(const RawPart &part, const double wall_width, Repairs &repairs)
        : is_faceted(part.is_faceted)
        , expects_walls(wall_width > 0)
        , width(expects_walls ? wall_width : usual_wall_width)
        , repairs(repairs)
      {
        // Some writers mark every contour as open, and a few of these may have a gap. So lines are
        // contours if fewer than one layer in this many has free ends.
        constexpr std::size_t layers_per_gap = 10;
        // A writer that stores outlines as hatches does so throughout, so this many layers tell.
        constexpr std::size_t n_sampled = 20;

        for (const RawLayer &layer : part.layers)
          {
            has_contours     = has_contours || !layer.contours.empty();
            has_only_hatches = has_only_hatches && !has_contours && layer.lines.empty();
          }
        std::size_t with_lines = 0, with_free_ends = 0;
        for (const RawLayer &layer : part.layers)
          if (!has_contours && !expects_walls && !layer.lines.empty())
            {
              ++with_lines;
              with_free_ends += close_polylines(layer.lines, Gaps::tiny).open.empty() ? 0 : 1;
            }
        lines_are_contours = with_lines > layers_per_gap * with_free_ends;

        for (std::size_t l = 0; l < part.layers.size() && has_only_hatches;
             l += part.layers.size() / n_sampled + 1)
          has_only_hatches =
            close_polylines(polylines_of(part.layers[l].hatches), Gaps::of_hatches).closed.empty();
      }

      Outline
      outline_of(RawLayer layer)
      {
        if (layer.beams.empty() && layer.operands.empty())
          return own_outline(std::move(layer));
        std::vector<RawLayer> others = std::exchange(layer.operands, {});
        Operands              operands{{Operation::unite, std::exchange(layer.beams, {})}};
        operands.emplace_back(Operation::unite, own_outline(std::move(layer)).loops());
        for (RawLayer &other : others)
          {
            const Operation operation = other.operation;
            operands.emplace_back(operation, outline_of(std::move(other)).loops());
          }
        return combined(operands);
      }

    private:
      Outline
      own_outline(RawLayer layer)
      {
        Closing contours = is_faceted ? close_edges(layer.section, Gaps::of_facets) :
                                        close_polylines(std::move(layer.contours), Gaps::plain);
        note_closing(contours);
        if (is_faceted)
          for (RawContour &contour : contours.closed)
            contour.sense = signed_area(contour.points) > 0 ? 1 : -1;
        RawContours lines = sort_lines(std::move(layer.lines), layer, contours);
        if (!layer.sheets.empty())
          {
            Closing walls = close_edges(layer.sheets, Gaps::tiny);
            for (auto *kind : {&walls.closed, &walls.open, &walls.sheets})
              append(lines, std::move(*kind));
          }

        Outline solid  = fill_contours(contours.closed, layer.hatches, is_faceted, repairs);
        auto    beside = hatches_beside(solid, layer.hatches, width);
        Closing stray  = close_polylines(polylines_of(beside), Gaps::of_hatches);
        if (RawContours rings = take_contours(stray.closed, beside); !rings.empty())
          {
            repairs.note("hatches that form a ring were taken as a contour", rings[0].points[0]);
            append(contours.closed, std::move(rings));
            solid  = fill_contours(contours.closed, layer.hatches, is_faceted, repairs);
            beside = hatches_beside(solid, beside, width);
            stray  = close_polylines(polylines_of(beside), Gaps::of_hatches);
          }
        append(stray.open, std::move(stray.closed));
        if (!stray.open.empty() && !has_only_hatches)
          note_walls("hatches outside of all contours", stray.open);
        else if (!stray.open.empty() && !expects_walls)
          refuse(
            repairs.place,
            "the file has hatches but no outline, so it holds the filling of a part and not its shape. Name the file with the contours as the part, and this one as the scan. If the hatches are supports, set Geometry/Slices/Wall width.");

        // A sheet within the solid is where two bodies touch.
        for (RawContour &sheet : contours.sheets)
          if (leaves(solid, sheet.points, width))
            contours.open.push_back(std::move(sheet));
        for (RawContour &piece : contours.open)
          if (is_wall(piece, solid))
            lines.push_back(std::move(piece));
        boost::remove_erase_if(lines, [&](const RawContour &line) {
          return length_of(line.points) == 0 || !leaves(solid, line.points, width);
        });
        if (!lines.empty() && !expects_walls)
          note_walls("open lines", lines);
        if (lines.empty() && stray.open.empty())
          return solid;
        return at_place(repairs.place, [&] { return with_walls(solid, lines, stray.open, width); });
      }

      void
      note_closing(const Closing &closing) const
      {
        if (closing.repeat)
          repairs.note(is_faceted ? "a repeated facet was left out" :
                                    "a repeated contour was left out",
                       *closing.repeat);
        if (closing.joint && !is_faceted)
          repairs.note("the pieces of an open contour were joined", *closing.joint);
        for (const Outline::Edge &bridge : closing.bridges)
          repairs.note("an open contour was closed", bridge.from);
      }

      /// Takes the contours out of the @p rings that the file does not mark as such. Where it has a
      /// way to mark them, or holds walls, a ring is a support's border unless hatches fill it.
      RawContours
      take_contours(RawContours &rings, const Edges &hatches) const
      {
        const std::vector<bool> is_contour = has_contours || expects_walls ?
                                               bound_a_filling(rings, hatches, width) :
                                               std::vector<bool>(rings.size(), true);
        RawContours             contours, others;
        for (std::size_t r = 0; r < rings.size(); ++r)
          (is_contour[r] && !is_straight(rings[r].points) ? contours : others)
            .push_back(std::move(rings[r]));
        rings = std::move(others);
        return contours;
      }

      /// Adds to @p contours those polylines marked as open that are contours, and returns the
      /// others.
      RawContours
      sort_lines(RawContours lines, const RawLayer &layer, Closing &contours) const
      {
        const bool are_contours = contours.closed.empty() && contours.open.empty() &&
                                  (lines_are_contours || !layer.hatches.empty());
        Closing closing = close_polylines(lines, are_contours ? Gaps::plain : Gaps::tiny);
        if (are_contours)
          {
            if (auto rings = take_contours(closing.closed, layer.hatches); !rings.empty())
              {
                repairs.note("a polyline marked as open was taken as a contour",
                             rings[0].points[0]);
                note_closing(closing);
                append(contours.closed, std::move(rings));
              }
            else // Walls keep their gaps.
              closing = close_polylines(std::move(lines), Gaps::tiny);
          }
        append(closing.open, std::move(closing.closed));
        return std::move(closing.open);
      }

      /// Settles a piece of a contour that could not be closed: it is a wall, dropped, or refused.
      bool
      is_wall(const RawContour &piece, const Outline &solid) const
      {
        const Vec3 &end = piece.points.back();
        if (is_speck(piece.points, solid.area()) && !(expects_walls && is_straight(piece.points)))
          repairs.note(speck_was_dropped, end);
        else if (is_straight(piece.points) && !leaves(solid, piece.points, width))
          repairs.note("a stray line within the solid was left out", end);
        else if (is_faceted ? expects_walls && leaves(solid, piece.points, width) :
                              is_straight(piece.points))
          {
            if (expects_walls)
              repairs.note("a contour that is open was taken as a wall", end);
            return true;
          }
        else
          refuse(
            repairs.place,
            "a contour is open from {} to {} m, and it is not plain how to close it. Repair the part, and export it again. If it is a support, {}.",
            to_string(end),
            to_string(piece.points.front()),
            is_faceted ? "set Geometry/Slices/Wall width" : "give it the direction 2");
        return false;
      }

      void
      note_walls(const char *what, const RawContours &walls) const
      {
        repairs.note(fmt::format("{} were taken as walls of {:g} m, the Geometry/Slices/Wall width",
                                 what,
                                 width),
                     walls[0].points[0]);
      }

      bool is_faceted, expects_walls, has_contours = false, lines_are_contours = false,
                                      has_only_hatches = !is_faceted;
      double   width;
      Repairs &repairs;
    };

    void
    add_to_box(const RawLayer &layer, Box &box)
    {
      for (const auto *edges : {&layer.section, &layer.hatches, &layer.sheets})
        box.add(box_of(*edges));
      for (const Box &other : {box_of(layer.contours), box_of(layer.lines), box_of(layer.beams)})
        box.add(other);
      for (const RawLayer &operand : layer.operands)
        add_to_box(operand, box);
    }

    /// Before the repair, whose grids need finite sizes.
    void
    require_size_below_limit(const RawPart &part)
    {
      // A part may lie far from the origin. Beyond this many times the largest size of a part,
      // though, the unit is wrong or the file damaged.
      constexpr double most_offset = 1e3;

      Box box;
      for (const RawLayer &layer : part.layers)
        add_to_box(layer, box);
      if (const double reach = std::max(norm(box.lower), norm(box.upper));
          box.lower.x < infinity && !(reach <= most_offset * part_lengths.most))
        refuse(part.name,
               "the part reaches {:g} m from the origin, and may measure {:g} m. Check the unit.",
               reach,
               part_lengths.most);
    }

    /// A slicer may lose a layer. The powder of one thin layer is melted with the next one's.
    bool
    is_lost_layer(const RawPart &part, const std::size_t above, const Slab &below)
    {
      // Thin means 0.1 mm, which a pool can melt through, and a tenth of the part's height. Both
      // have some room for rounding.
      constexpr double thickest = 1.001e-4, most_share_of_height = 0.1001;

      const double gap = part.layers[above - 1].top - below.top;
      return !part.is_faceted && below.top == part.layers[above - 2].top && gap <= thickest &&
             gap <= most_share_of_height * (part.layers.back().top - part.bottom);
    }

    void
    warn_of_missing_support(const Stack &stack, const RawPart &part, const double first_thickness)
    {
      if (const double bottom = stack.bounding_box().lower.z; bottom > first_thickness / 2)
        logging::warn(fmt::format(
          "{}: the part starts at z = {:g} m, so the platform is put there. If it stands on supports, add them to the file.",
          part.name,
          bottom));
      if (const std::vector<Vec3> loose = loose_bodies(stack); !loose.empty())
        logging::warn(fmt::format(
          "{}: the body at {} m touches neither the platform nor a body on it, so it cannot cool{}. Add its supports to the file.",
          part.name,
          to_string(loose[0]),
          loose.size() > 1 ? fmt::format(" ({} bodies in all)", loose.size()) : ""));
    }
  } // namespace

  Stack
  repair_part(RawPart part, const double wall_width)
  {
    require_size_below_limit(part);
    Repairs           repairs;
    LayerRepair       repair(part, wall_width, repairs);
    std::vector<Slab> slabs;
    for (std::size_t l = 0; l < part.layers.size(); ++l)
      {
        const double top = part.layers[l].top;
        repairs.place    = fmt::format("{}: layer {} at z = {:g} m", part.name, l + 1, top);
        auto outline =
          std::make_shared<const Outline>(repair.outline_of(std::move(part.layers[l])));
        if (outline->loops().empty())
          continue;
        double bottom = l > 0 ? part.layers[l - 1].top : part.bottom;
        if (!slabs.empty() && bottom > slabs.back().top)
          {
            if (!is_lost_layer(part, l, slabs.back()))
              refuse(
                repairs.place,
                "the layer below has no contour, so this one would hang in the powder. Repair the part, and export it again.");
            repairs.note("the layer below is empty, and was filled like this one",
                         outline->loops()[0][0]);
            bottom = slabs.back().top;
          }
        slabs.push_back({bottom, top, std::move(outline)});
      }
    if (slabs.empty() || !(slabs.back().top > slabs[0].bottom))
      refuse(
        part.name,
        "no layer has a closed contour with a thickness, so the file makes no part. Export the outlines too.");

    Stack stack(slabs);
    if (const double size = stack.bounding_box().diameter();
        !(size >= part_lengths.least && size <= part_lengths.most))
      refuse(part.name,
             "the part measures {:g} m, and the limits are {:g} and {:g} m. Check the unit.",
             size,
             part_lengths.least,
             part_lengths.most);
    repairs.warn();
    warn_of_missing_support(stack, part, slabs[0].top - slabs[0].bottom);
    return stack;
  }
} // namespace saiga
