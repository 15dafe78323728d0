#include "nesting.h"

#include <tuple>

#include "regions.h"

namespace saiga
{
  namespace
  {
    using ClipperLib::Paths;

    /// The largest distance between two passes along a border, in metres. It is 0.15 mm, about the
    /// width of a track, with some room for rounding.
    constexpr double border_spacing = 1.55e-4;

    /// A hatch whose middle is less deep inside a contour, in metres, may only graze it.
    constexpr double grazing_depth = 2e-5;

    /// Whether two corners of @p region lie on the contour of @p other.
    bool
    is_flush_with(const ContourRegion &region, const ContourRegion &other, const double tolerance)
    {
      return std::count_if(region.points.begin() + 1, region.points.end(), [&](const Vec3 &x) {
               return other.outline().nearest_edge(x, tolerance).item >= 0;
             }) > 1;
    }

    /// Whether most of @p region runs beside @p other. Two passes part where a hole is near a rim.
    bool
    hugs(const ContourRegion &region, const ContourRegion &other)
    {
      // Each edge is tried at these shares of its length, which keep off the corners, where two
      // passes are further apart. A clear majority of the length must lie beside the other.
      constexpr std::array samples{0.1, 0.5, 0.9};
      constexpr double     least_share = 0.6;

      double beside = 0;
      for (const auto &[from, to] : region.outline().edges())
        for (const double s : samples)
          if (other.outline().nearest_edge(between(from, to, s), border_spacing).item >= 0)
            beside += norm(to - from) / samples.size();
      return beside > least_share * length_of(region.points);
    }

    /// Judges each region after all larger ones, so the order of the file plays no part.
    class Nest : ContourRegions
    {
    public:
      using ContourRegions::ContourRegions;

      void
      judge_sections()
      {
        // A section that faces inward is a cavity only if this share of it lies in solid: all of
        // it, but for rounding.
        constexpr double share_of_cavity = 0.99;

        for (ContourRegion *region : order)
          {
            region->trust  = trust_around(*region);
            const int said = region->sense * region->trust, bodies = bodies_around(*region);
            if (region->is_seam && bodies > 0) // All is a seam if each facet has two sides.
              region->weight = region->around.back()->is_seam ? -1 : 0;
            else if (!region->is_seam && said < 0 &&
                     (bodies > 0 || share_in_solid(*region) > share_of_cavity))
              region->weight = -std::clamp(bodies, 1, region->copies);
            else if (region->lobe_of && region->sense < 0 &&
                     !is_speck(region->points, largest_area))
              refuse_crossing(*region->lobe_of);
            else
              {
                region->weight = 1;
                region->trust  = region->is_seam ? 1 : region->sense;
                if (region->trust < 0)
                  note(*region, "a body whose facets face inward was taken as solid");
              }
          }
      }

      void
      judge_contours(const Edges &hatches)
      {
        // A contour that is marked as a hole is believed if most of it, more than this share, lies
        // in solid.
        constexpr double share_of_hole = 0.5;

        if (std::any_of(order.begin(), order.end(), [](const ContourRegion *region) {
              return !region->around.empty() &&
                     (region->sense >= 0 || region->around.back()->sense <= 0);
            }))
          find_hatched(hatches);
        for (ContourRegion *region : order)
          {
            region->trust = trust_around(*region);
            if (is_further_pass(*region, !hatches.empty()))
              take_as_pass(*region);
            else if (bodies_around(*region) > 0)
              judge_in_solid(*region);
            else if (region->sense * region->trust < 0 && share_in_solid(*region) > share_of_hole)
              {
                region->role = region->weight = -1;
                note(*region, "a hole that crosses an outline was cut out of it");
              }
            else
              {
                region->weight = 1;
                region->trust  = region->sense < 0 ? -1 : 1;
              }
            if (region->sense != 0 && !region->is_seam &&
                (region->sense != region->role || region->winding == -region->role))
              note(
                *region,
                "a contour with the wrong winding was taken as an outline or a hole by how it is nested");
          }
      }

      Outline
      solid() const
      {
        // Bodies that overlap by less than this share of the area merely touch, and get no warning.
        constexpr double least_overlap = 1e-5;

        Paths all;
        for (const ContourRegion &region : regions)
          add_weighted(region, all);
        Paths result = wound_around(all);
        if (order.size() > 1 && area_of(all) - area_of(result) > least_overlap * area_of(result))
          {
            all.push_back(backward_frame());
            if (const Paths twice = wound_around(all); !twice.empty())
              repairs.note("bodies that overlap were united", grid.point(twice[0][0], z));
          }
        ClipperLib::CleanPolygons(result, rounding_steps);
        Outline outline(grid.loops(result, z));
        if (may_touch && has_crack(outline))
          return Outline(grid.loops(without_slits(result, crack_steps), z));
        return outline;
      }

    private:
      void
      find_hatched(const Edges &hatches)
      {
        for (const auto &[from, to] : hatches)
          {
            const Vec3 middle   = between(from, to, 0.5);
            int        smallest = -1;
            tree.for_each_near(box_of(middle), 0, [&](const int r) {
              if (r > smallest && order[r]->outline().contains(middle))
                smallest = r;
            });
            if (smallest < 0 || order[smallest]->is_hatched ||
                order[smallest]->outline().nearest_edge(middle, grazing_depth).item >= 0)
              continue;
            order[smallest]->is_hatched = order[smallest]->holds_hatches = true;
            for (ContourRegion *outer : order[smallest]->around)
              outer->holds_hatches = true;
          }
      }

      /// Whether @p region and the one around it are two passes along one border.
      bool
      is_further_pass(const ContourRegion &region, const bool has_hatches) const
      {
        if (region.around.empty())
          return false;
        const ContourRegion &outer = *region.around.back();
        if (region.sense != outer.sense || region.winding * outer.winding < 0)
          return false;
        if (outer.role > 0)
          return (region.holds_hatches || !outer.is_hatched) && hugs(region, outer);
        return bodies_around(region) <= 0 && !region.is_hatched &&
               ((has_hatches && region.sense < 0) || hugs(region, outer));
      }

      /// Passes lie in the solid, so the border is an outline's outermost and a hole's innermost.
      void
      take_as_pass(ContourRegion &region) const
      {
        ContourRegion &outer = *region.around.back();
        if (region.role = outer.role; region.role < 0)
          std::tie(outer.weight, region.weight) = std::pair(0, -1);
        note(region, "a contour beside another was taken as a further border pass");
      }

      /// Many writers mark no holes, so a contour in the solid is one unless something denies that.
      void
      judge_in_solid(ContourRegion &region) const
      {
        const int said = region.sense * region.trust;
        if (region.is_seam)
          return;
        if (said > 0 && region.winding * region.trust >= 0 &&
            (region.body != region.around.back()->body ||
             is_flush_with(region, *region.around.back(), crack_steps * grid.spacing)))
          region.weight = 1;
        else if (said >= 0 && region.is_hatched)
          note(region, "a hatched contour within another was taken as solid");
        else
          std::tie(region.role, region.weight) =
            std::pair(-1, -std::min(region.copies, bodies_around(region)));
      }

      static int
      bodies_around(const ContourRegion &region)
      {
        int count = 0;
        for (const ContourRegion *outer : region.around)
          count += outer->weight;
        return count;
      }

      static int
      trust_around(const ContourRegion &region)
      {
        return region.around.empty() ? 1 : region.around.back()->trust;
      }

      /// How much of @p region the regions that are judged already make solid.
      double
      share_in_solid(const ContourRegion &region) const
      {
        Paths near;
        tree.for_each_near(region.box, 0, [&](const int r) { add_weighted(*order[r], near); });
        return area_of(clip(region.paths, wound_around(near), ClipperLib::ctIntersection)) /
               region.area;
      }

      static void
      add_weighted(const ContourRegion &region, Paths &all)
      {
        for (const ClipperLib::Path &path : region.paths)
          for (int copy = 0; copy < std::abs(region.weight); ++copy)
            if (all.push_back(path); region.weight < 0)
              ClipperLib::ReversePath(all.back());
      }

      /// Rounding parts bodies that touch along a slanted face, and then no heat would cross.
      bool
      has_crack(const Outline &outline) const
      {
        // A crack may run along only a part of an edge, so that is tried near both ends too.
        constexpr std::array samples{0.02, 0.5, 0.98};

        const double width = crack_steps * grid.spacing;
        for (const auto &[from, to] : outline.edges())
          for (const double s : samples)
            if (outline.contains(between(from, to, s) +
                                 width / norm(to - from) * Vec3{to.y - from.y, from.x - to.x}))
              return true;
        return false;
      }
    };
  } // namespace

  Outline
  fill_contours(const RawContours &contours,
                const Edges       &hatches,
                const bool         are_sections,
                Repairs           &repairs)
  {
    // In m. A smaller layer is a point, on which no grid can be laid.
    constexpr double least_size = 1e-12;

    const Box box = box_of(contours);
    if (contours.empty() || box.diameter() < least_size)
      return {};
    Nest nest(contours, are_sections, box, repairs);
    if (are_sections)
      nest.judge_sections();
    else
      nest.judge_contours(hatches);
    return nest.solid();
  }
} // namespace saiga
