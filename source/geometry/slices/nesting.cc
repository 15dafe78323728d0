#include "nesting.h"

#include <saiga/base/error.h>

#include <list>
#include <optional>
#include <tuple>

#include "geometry/clipping.h"

namespace saiga
{
  namespace
  {
    using ClipperLib::Paths;

    /// The largest distance between two passes along a border, in metres.
    constexpr double border_spacing = 1.55e-4;

    /// A hatch whose middle is less deep inside a contour, in metres, may only graze it.
    constexpr double grazing_depth = 2e-5;

    /// A crossed contour is untangled if the lobes that run the wrong way have less than this share
    /// of its area.
    constexpr double small_lobes = 0.025;

    std::optional<Vec3>
    self_crossing(const Loop &loop)
    {
      const Outline    outline({loop});
      std::vector<Box> boxes;
      for (const auto &[from, to] : outline.edges())
        boxes.push_back(box_of({from, to}));
      const BoxTree       tree(boxes);
      std::optional<Vec3> found;
      for (std::size_t e = 0; e < boxes.size() && !found; ++e)
        tree.for_each_near(boxes[e], 0, [&](const int other) {
          const Outline::Edge &a = outline.edges()[e], &b = outline.edges()[other];
          const auto           side = [](const Outline::Edge &edge, const Vec3 &x) {
            return cross(edge.to - edge.from, x - edge.from).z;
          };
          if (side(a, b.from) * side(a, b.to) < 0 && side(b, a.from) * side(b, a.to) < 0)
            found = between(a.from, a.to, side(b, a.from) / (side(b, a.from) - side(b, a.to)));
        });
      return found;
    }

    /// What one contour encloses.
    struct Region
    {
      const RawContour *contour;
      Paths             paths;
      Box               box;
      double            area;
      /// As in RawContour, and 1 or -1 for the way it runs. Repeats that disagree make the last 0.
      int sense, body, winding;
      /// How often it is given. A bore through two bodies that overlap is a hole in both.
      int copies;
      /// Whether it is given both as an outline and as a hole, as where a plug fills a bore.
      bool is_seam = false;
      /// Where its contour crosses itself, and where the one does that it is a lobe of.
      std::optional<Vec3> crossing = {}, lobe_of = {};
      /// The regions that it lies in, from the largest to the smallest.
      std::vector<Region *> around = {};
      /// Whether hatches lie in it, outside of the regions within it and anywhere.
      bool is_hatched = false, holds_hatches = false;
      /// 1 if it belongs to an outline, and -1 to a hole.
      int role = 1;
      /// What it adds to the number of bodies at its points. That is 0 for a further border pass.
      int weight = 0;
      /// -1 within an outline that was said to be a hole, where the others may be mistaken too.
      int trust = 1;
      /// For look-ups of points, made when it is first needed.
      mutable std::optional<Outline> lookup = {};

      const Outline &
      outline() const
      {
        return lookup ? *lookup : lookup.emplace(std::vector<Loop>{contour->points});
      }

      bool
      lies_in(const Region &other) const
      {
        return norm(box.intersection(other.box).size() - box.size()) <= 1e-5 * box.diameter() &&
               area_of(clip(paths, other.paths, ClipperLib::ctDifference)) <= 1e-5 * area;
      }

      /// Whether two of its corners lie on the contour of @p other.
      bool
      is_flush_with(const Region &other, const double tolerance) const
      {
        return std::count_if(
                 contour->points.begin() + 1, contour->points.end(), [&](const Vec3 &x) {
                   return other.outline().nearest_edge(x, tolerance).item >= 0;
                 }) > 1;
      }

      /// Whether most of it runs beside @p other. Two passes part where a hole is near a rim.
      bool
      hugs(const Region &other) const
      {
        double beside = 0;
        for (const auto &[from, to] : outline().edges())
          for (const double s : {0.1, 0.5, 0.9})
            if (other.outline().nearest_edge(between(from, to, s), border_spacing).item >= 0)
              beside += norm(to - from) / 3;
        return beside > 0.6 * length_of(contour->points);
      }
    };

    /// The regions of a layer. Each is judged after all larger ones, so the file's order plays no
    /// part.
    class Nest
    {
    public:
      Nest(const std::vector<RawContour> &contours,
           const bool                     are_sections,
           const Box                     &box,
           Repairs                       &repairs)
        : grid(box)
        , z(box.lower.z)
        , repairs(repairs)
      {
        regions.reserve(contours.size());
        for (const RawContour &contour : contours)
          if (add(contour); are_sections)
            divide_if_crossed();
        for (Region &region : regions)
          if (is_sound(region))
            order.push_back(&region);
        const auto key = [](const Region *r) {
          return std::tuple(-r->area, r->box.lower.x, r->box.lower.y, r->sense, r->body);
        };
        std::sort(order.begin(), order.end(), [&](const Region *a, const Region *b) {
          return key(a) < key(b);
        });
        index();
        find_containers();
      }

      void
      judge_sections()
      {
        for (Region *region : order)
          {
            const int said = region->sense * trust_around(*region), bodies = bodies_around(*region);
            region->trust = trust_around(*region);
            if (region->is_seam && bodies > 0) // All is a seam if each facet has two sides.
              region->weight = region->around.back()->is_seam ? -1 : 0;
            else if (!region->is_seam && said < 0 && (bodies > 0 || share_in_solid(*region) > 0.99))
              region->weight = -std::clamp(bodies, 1, region->copies);
            else if (region->lobe_of && region->sense < 0 &&
                     !is_speck(region->contour->points, largest_area))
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
      judge_contours(const std::vector<Outline::Edge> &hatches)
      {
        if (std::any_of(order.begin(), order.end(), [](const Region *region) {
              return !region->around.empty() &&
                     (region->sense >= 0 || region->around.back()->sense <= 0);
            }))
          find_hatched(hatches);
        for (Region *region : order)
          {
            region->trust = trust_around(*region);
            if (is_further_pass(*region))
              take_as_pass(*region);
            else if (bodies_around(*region) > 0)
              judge_in_solid(*region);
            else if (region->sense * region->trust < 0 && share_in_solid(*region) > 0.5)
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
        Paths all;
        for (const Region &region : regions)
          add_weighted(region, all);
        Paths result = wound_around(all);
        if (order.size() > 1 && area_of(all) - area_of(result) > 1e-5 * area_of(result))
          {
            all.push_back(backward_frame());
            if (const Paths twice = wound_around(all); !twice.empty())
              repairs.note("bodies that overlap were united", grid.point(twice[0][0], z));
          }
        ClipperLib::CleanPolygons(result, rounding);
        Outline outline(grid.loops(result, z));
        if (may_touch && has_crack(outline))
          return Outline(grid.loops(without_slits(result, 10 * rounding), z));
        return outline;
      }

    private:
      /// That of single precision, in steps of the grid.
      static constexpr double rounding = 200;

      void
      add(const RawContour &contour)
      {
        const Paths  path  = grid.paths({contour.points});
        Paths        paths = clip(path, {}, ClipperLib::ctUnion);
        const double area = area_of(paths), net = area_of(path);
        largest_area   = std::max(largest_area, area * grid.spacing * grid.spacing);
        Region &region = regions.emplace_back(Region{&contour,
                                                     std::move(paths),
                                                     box_of(contour.points),
                                                     area,
                                                     contour.sense,
                                                     contour.body,
                                                     net > 0 ? 1 : -1,
                                                     contour.copies});
        if (area > 0 && std::abs(std::abs(net) - area) > 1e-10 * area)
          region.crossing = self_crossing(contour.points);
      }

      /// Where bodies share edges, a traced loop may pass from one to another and so cross itself.
      /// This replaces the last region, if it is such a one, by simple loops that wind around the
      /// same.
      void
      divide_if_crossed()
      {
        const Region &last = regions.back();
        if (!last.crossing)
          return;
        const Vec3 crossing = *last.crossing;
        Paths      path     = grid.paths({last.contour->points});
        if (std::abs(std::abs(area_of(path)) - last.area) <= 2 * small_lobes * last.area)
          return;
        regions.pop_back();
        for (const int sign : {1, -1})
          {
            for (Paths left = path;; left.push_back(backward_frame()))
              {
                const Paths level = wound_around(left);
                if (level.empty())
                  break;
                for (Loop &loop : grid.loops(level, z))
                  {
                    const int sense = signed_area(loop) > 0 ? sign : -sign;
                    add(lobes.emplace_back(RawContour{std::move(loop), sense}));
                    regions.back().lobe_of = crossing;
                  }
              }
            ClipperLib::ReversePaths(path);
          }
      }

      /// It runs clockwise around the whole layer, and so takes one body off every point.
      static ClipperLib::Path
      backward_frame()
      {
        constexpr ClipperLib::cInt far = 1 << 29;
        return {{-far, -far}, {-far, far}, {far, far}, {far, -far}};
      }

      [[noreturn]] void
      refuse_crossing(const Vec3 &crossing) const
      {
        refuse(
          repairs.place,
          "a contour crosses itself at {} m, so that it is not plain what is inside. Repair the part, and export it again.",
          to_string(crossing));
      }

      /// Drops or refuses what has no plain inside.
      bool
      is_sound(const Region &region) const
      {
        if (region.area == 0)
          note(region, "a contour without area was left out");
        else if (region.crossing)
          {
            const double forward = area_of(wound_around(grid.paths({region.contour->points})));
            if (std::min(forward, region.area - forward) <= small_lobes * region.area)
              repairs.note("a contour that crosses itself was untangled", *region.crossing);
            else if (is_speck(region.contour->points, largest_area))
              {
                repairs.note(speck_was_dropped, *region.crossing);
                return false;
              }
            else
              refuse_crossing(*region.crossing);
          }
        return region.area > 0;
      }

      void
      index()
      {
        std::vector<Box> boxes;
        boxes.reserve(order.size());
        for (const Region *region : order)
          boxes.push_back(region->box);
        tree = BoxTree(boxes);
      }

      /// Also merges each repeated contour into its first copy.
      void
      find_containers()
      {
        std::vector<Region *> kept;
        for (int r = 0; r < int(order.size()); ++r)
          {
            Region          &region = *order[r];
            std::vector<int> near;
            tree.for_each_near(region.box, rounding * grid.spacing, [&](const int other) {
              if (other < r && order[other] != nullptr)
                near.push_back(other);
            });
            std::sort(near.begin(), near.end());
            for (const int other : near)
              if (region.lies_in(*order[other]))
                region.around.push_back(order[other]);
              else
                may_touch = true;
            if (region.around.empty() || region.area < (1 - 1e-5) * region.around.back()->area)
              {
                kept.push_back(&region);
                continue;
              }
            Region &first = *region.around.back();
            first.is_seam = first.is_seam || first.sense * region.sense < 0;
            first.sense   = first.is_seam ? 1 : (first.sense != 0 ? first.sense : region.sense);
            first.winding = first.winding == region.winding ? first.winding : 0;
            first.copies += region.copies;
            first.body = std::min(first.body, region.body);
            note(region,
                 first.is_seam ?
                   "a contour is given both as an outline and as a hole, and was taken as solid" :
                   "a repeated contour was left out");
            order[r] = nullptr;
          }
        if (kept.size() < std::exchange(order, kept).size())
          index();
      }

      void
      find_hatched(const std::vector<Outline::Edge> &hatches)
      {
        has_hatches = !hatches.empty();
        for (const auto &[from, to] : hatches)
          {
            const Vec3 middle   = between(from, to, 0.5);
            int        smallest = -1;
            tree.for_each_near({middle, middle}, 0, [&](const int r) {
              if (r > smallest && order[r]->outline().contains(middle))
                smallest = r;
            });
            if (smallest < 0 || order[smallest]->is_hatched ||
                order[smallest]->outline().nearest_edge(middle, grazing_depth).item >= 0)
              continue;
            order[smallest]->is_hatched = order[smallest]->holds_hatches = true;
            for (Region *outer : order[smallest]->around)
              outer->holds_hatches = true;
          }
      }

      /// Whether @p region and the one around it are two passes along one border.
      bool
      is_further_pass(const Region &region) const
      {
        if (region.around.empty())
          return false;
        const Region &outer = *region.around.back();
        if (region.sense != outer.sense || region.winding * outer.winding < 0)
          return false;
        if (outer.role > 0)
          return (region.holds_hatches || !outer.is_hatched) && region.hugs(outer);
        return bodies_around(region) <= 0 && !region.is_hatched &&
               ((has_hatches && region.sense < 0) || region.hugs(outer));
      }

      /// Passes lie in the solid, so the border is an outline's outermost and a hole's innermost.
      void
      take_as_pass(Region &region) const
      {
        Region &outer = *region.around.back();
        if (region.role = outer.role; region.role < 0)
          std::tie(outer.weight, region.weight) = std::pair(0, -1);
        note(region, "a contour beside another was taken as a further border pass");
      }

      /// Many writers mark no holes, so a contour in the solid is one unless something denies that.
      void
      judge_in_solid(Region &region) const
      {
        const int said = region.sense * region.trust;
        if (region.is_seam)
          return;
        if (said > 0 && region.winding * region.trust >= 0 &&
            (region.body != region.around.back()->body ||
             region.is_flush_with(*region.around.back(), 10 * rounding * grid.spacing)))
          region.weight = 1;
        else if (said >= 0 && region.is_hatched)
          note(region, "a hatched contour within another was taken as solid");
        else
          std::tie(region.role, region.weight) =
            std::pair(-1, -std::min(region.copies, bodies_around(region)));
      }

      static int
      bodies_around(const Region &region)
      {
        int count = 0;
        for (const Region *outer : region.around)
          count += outer->weight;
        return count;
      }

      static int
      trust_around(const Region &region)
      {
        return region.around.empty() ? 1 : region.around.back()->trust;
      }

      /// How much of @p region the regions that are judged already make solid.
      double
      share_in_solid(const Region &region) const
      {
        Paths near;
        tree.for_each_near(region.box, 0, [&](const int r) { add_weighted(*order[r], near); });
        return area_of(clip(region.paths, wound_around(near), ClipperLib::ctIntersection)) /
               region.area;
      }

      static void
      add_weighted(const Region &region, Paths &all)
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
        const double width = 10 * rounding * grid.spacing;
        for (const auto &[from, to] : outline.edges())
          for (const double s : {0.02, 0.5, 0.98})
            if (outline.contains(between(from, to, s) +
                                 width / norm(to - from) * Vec3{to.y - from.y, from.x - to.x}))
              return true;
        return false;
      }

      void
      note(const Region &region, const char *what) const
      {
        repairs.note(what, region.contour->points[0]);
      }

      ClipperGrid grid;
      double      z, largest_area = 0;
      Repairs    &repairs;
      /// The contours that were made from crossed ones.
      std::list<RawContour> lobes;
      /// In the order of the file.
      std::vector<Region> regions;
      /// Those that count, from the largest to the smallest, and a tree of their boxes.
      std::vector<Region *> order;
      BoxTree               tree;
      bool                  has_hatches = false, may_touch = false;
    };
  } // namespace

  bool
  is_speck(const std::vector<Vec3> &points, const double layer_area)
  {
    // Below 0.1 mm it is smaller than a melt pool. Up to 1 mm it must be 0.1 % of its layer.
    const Box box = box_of(points);
    return box.diameter() <= 1e-4 ||
           (box.diameter() <= 1e-3 && box.diameter() * box.diameter() / 2 <= 1e-3 * layer_area);
  }

  Outline
  fill_contours(const std::vector<RawContour>    &contours,
                const std::vector<Outline::Edge> &hatches,
                const bool                        are_sections,
                Repairs                          &repairs)
  {
    Box box;
    for (const RawContour &contour : contours)
      box.add(box_of(contour.points));
    if (contours.empty() || box.diameter() < 1e-12)
      return {};
    Nest nest(contours, are_sections, box, repairs);
    if (are_sections)
      nest.judge_sections();
    else
      nest.judge_contours(hatches);
    return nest.solid();
  }
} // namespace saiga
