#include "regions.h"

#include <saiga/base/error.h>

#include <tuple>
#include <utility>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    using ClipperLib::Paths;

    /// A crossed contour is untangled if the lobes that run the wrong way have less than this share
    /// of its area. However they are read, the part is then about the same.
    constexpr double small_lobes = 0.025;

    /// Sizes and areas of regions that differ by less than this share differ by the rounding of a
    /// file.
    constexpr double same_size = 1e-5;

    std::optional<Vec3>
    self_crossing(const Loop &loop)
    {
      const Outline outline({loop});
      const auto    side = [](const Outline::Edge &edge, const Vec3 &x) {
        return cross(edge.to - edge.from, x - edge.from).z;
      };
      std::optional<Vec3> found;
      for (const Outline::Edge &a : outline.edges())
        if (!found)
          outline.for_each_edge_near(box_of(a), [&](const Outline::Edge &b) {
            if (side(a, b.from) * side(a, b.to) < 0 && side(b, a.from) * side(b, a.to) < 0)
              found = between(a.from, a.to, side(b, a.from) / (side(b, a.from) - side(b, a.to)));
          });
      return found;
    }

    bool
    lies_in(const ContourRegion &inner, const ContourRegion &outer)
    {
      return lies_in(inner.box, outer.box, same_size) &&
             area_of(clip(inner.paths, outer.paths, ClipperLib::ctDifference)) <=
               same_size * inner.area;
    }
  } // namespace

  ContourRegions::ContourRegions(const RawContours &contours,
                                 const bool         are_sections,
                                 const Box         &box,
                                 Repairs           &repairs)
    : grid(box)
    , z(box.lower.z)
    , repairs(repairs)
  {
    regions.reserve(contours.size());
    for (const RawContour &contour : contours)
      if (add(contour); are_sections)
        divide_if_crossed();
    for (ContourRegion &region : regions)
      if (is_sound(region))
        order.push_back(&region);
    const auto key = [](const ContourRegion *r) {
      return std::tuple(-r->area, r->box.lower.x, r->box.lower.y, r->sense, r->body);
    };
    std::sort(order.begin(), order.end(), less_by(key));
    tree = tree_of(order, &ContourRegion::box);
    find_containers();
  }

  void
  ContourRegions::add(const RawContour &contour)
  {
    // A contour whose signed area is its whole area, to this share, is not searched for a crossing.
    // That spares nearly all contours the search.
    constexpr double area_rounding = 1e-10;

    const Paths  path  = grid.paths({contour.points});
    Paths        paths = clip(path, {}, ClipperLib::ctUnion);
    const double area = area_of(paths), net = area_of(path);
    largest_area = std::max(largest_area, area * grid.spacing * grid.spacing);
    regions.push_back({contour, std::move(paths), box_of(contour), area, net > 0 ? 1 : -1});
    if (area > 0 && std::abs(std::abs(net) - area) > area_rounding * area)
      regions.back().crossing = self_crossing(contour.points);
  }

  void
  ContourRegions::divide_if_crossed()
  {
    const ContourRegion &last = regions.back();
    if (!last.crossing)
      return;
    const Vec3 crossing = *last.crossing;
    Paths      path     = grid.paths({last.points});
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
                add({std::move(loop), sense});
                regions.back().lobe_of = crossing;
              }
          }
        ClipperLib::ReversePaths(path);
      }
  }

  void
  ContourRegions::refuse_crossing(const Vec3 &crossing) const
  {
    refuse(
      repairs.place,
      "a contour crosses itself at {} m, so that it is not plain what is inside. Repair the part, and export it again.",
      to_string(crossing));
  }

  bool
  ContourRegions::is_sound(const ContourRegion &region) const
  {
    if (region.area == 0)
      note(region, "a contour without area was left out");
    else if (region.crossing)
      {
        const double forward = area_of(wound_around(grid.paths({region.points})));
        if (std::min(forward, region.area - forward) <= small_lobes * region.area)
          repairs.note("a contour that crosses itself was untangled", *region.crossing);
        else if (is_speck(region.points, largest_area))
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
  ContourRegions::find_containers()
  {
    std::vector<ContourRegion *> kept;
    for (int r = 0; r < int(order.size()); ++r)
      {
        ContourRegion   &region = *order[r];
        std::vector<int> near;
        tree.for_each_near(region.box, rounding_steps * grid.spacing, [&](const int other) {
          if (other < r && order[other] != nullptr)
            near.push_back(other);
        });
        std::sort(near.begin(), near.end());
        for (const int other : near)
          if (lies_in(region, *order[other]))
            region.around.push_back(order[other]);
          else
            may_touch = true;
        if (region.around.empty() || region.area < (1 - same_size) * region.around.back()->area)
          {
            kept.push_back(&region);
            continue;
          }
        ContourRegion &first = *region.around.back();
        first.is_seam        = first.is_seam || first.sense * region.sense < 0;
        first.sense          = first.is_seam ? 1 : (first.sense != 0 ? first.sense : region.sense);
        first.winding        = first.winding == region.winding ? first.winding : 0;
        first.copies += region.copies;
        first.body = std::min(first.body, region.body);
        note(region,
             first.is_seam ?
               "a contour is given both as an outline and as a hole, and was taken as solid" :
               "a repeated contour was left out");
        order[r] = nullptr;
      }
    if (kept.size() < std::exchange(order, kept).size())
      tree = tree_of(order, &ContourRegion::box);
  }

  bool
  is_speck(const std::vector<Vec3> &points, const double layer_area)
  {
    // In m. Below the first size a contour is smaller than a melt pool. Up to the second, it must
    // also have less than this share of its layer's area.
    constexpr double pool_size = 1e-4, largest_speck = 1e-3, share_of_layer = 1e-3;

    const Box box = box_of(points);
    return box.diameter() <= pool_size ||
           (box.diameter() <= largest_speck &&
            box.diameter() * box.diameter() / 2 <= share_of_layer * layer_area);
  }
} // namespace saiga
