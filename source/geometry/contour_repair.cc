#include "contour_repair.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>

#include "clipping.h"

namespace saiga
{
  namespace
  {
    /// A gap is plain if it is short, or if just the last edge is missing.
    bool
    is_plain_gap(const std::vector<Vec3> &points)
    {
      double length = 0, longest = 0;
      for (std::size_t i = 1; i < points.size(); ++i)
        {
          length += norm(points[i] - points[i - 1]);
          longest = std::max(longest, norm(points[i] - points[i - 1]));
        }
      return points.size() > 2 &&
             norm(points.back() - points.front()) <= std::max(1.01 * longest, 0.02 * length);
    }

    std::optional<Vec3>
    self_crossing(const Loop &loop)
    {
      const Outline    outline({loop});
      std::vector<Box> boxes(loop.size());
      for (std::size_t e = 0; e < boxes.size(); ++e)
        for (const Vec3 &end : {outline.edges()[e].from, outline.edges()[e].to})
          boxes[e].add(end);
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

    /// The region of one contour.
    struct Region
    {
      ClipperLib::Paths paths;
      Box               box;
      const RawContour *contour;

      bool
      lies_in(const Region &other) const
      {
        return norm(box.intersection(other.box).size() - box.size()) <= 1e-6 * box.diameter() &&
               area_of(clip(paths, other.paths, ClipperLib::ctDifference)) <= 1e-6 * area_of(paths);
      }
    };
  } // namespace

  /// Joins open ends, the nearest first.
  std::vector<RawContour>
  ContourRepair::close(std::vector<RawContour> contours,
                       const double            size,
                       const std::string      &place)
  {
    const auto gap_of = [](const RawContour &contour) {
      return norm(contour.points.back() - contour.points.front());
    };
    const auto first_open =
      std::stable_partition(contours.begin(), contours.end(), [&](const RawContour &contour) {
        return gap_of(contour) <= 1e-6 * size;
      });
    std::vector<RawContour> open(first_open, contours.end());
    contours.erase(first_open, contours.end());
    if (open.size() > 10'000)
      refuse(place, "{} contours are open. Repair the part, and export it again.", open.size());
    while (!open.empty())
      {
        RawContour &chain    = open.back();
        const Vec3  end      = chain.points.back();
        const auto  distance = [&](const RawContour &other) {
          return std::min(norm(other.points.front() - end), norm(other.points.back() - end));
        };
        const auto next = std::min_element(
          open.begin(), open.end() - 1, [&](const RawContour &a, const RawContour &b) {
            return distance(a) < distance(b);
          });
        if (open.size() > 1 && distance(*next) < std::min(gap_of(chain), 0.05 * size))
          {
            if (norm(next->points.back() - end) < norm(next->points.front() - end))
              std::reverse(next->points.begin(), next->points.end());
            note("the pieces of an open contour were joined", place, end);
            chain.points.insert(chain.points.end(), next->points.begin(), next->points.end());
            open.erase(next);
            continue;
          }
        if (!is_plain_gap(chain.points))
          refuse(
            place,
            "a contour is open from {} to {} m, and it is not plain how to close it. Repair the part, and export it again.",
            to_string(end),
            to_string(chain.points.front()));
        note("an open contour was closed", place, end);
        contours.push_back(std::move(chain));
        open.pop_back();
      }
    return contours;
  }

  Outline
  ContourRepair::mend(std::vector<RawContour> contours, const std::string &place)
  {
    Box box;
    contours.erase(
      std::remove_if(contours.begin(),
                     contours.end(),
                     [](const RawContour &contour) { return contour.points.size() < 2; }),
      contours.end());
    for (const RawContour &contour : contours)
      for (const Vec3 &point : contour.points)
        box.add(point);
    if (contours.empty() || box.diameter() == 0)
      return {};
    contours = close(std::move(contours), box.diameter(), place);

    const ClipperGrid   grid(box);
    std::vector<Region> regions;
    for (const RawContour &contour : contours)
      {
        const ClipperLib::Paths path = grid.paths({contour.points});
        Region                  region{
          clip(path, {}, ClipperLib::ctUnion), Outline({contour.points}).bounding_box(), &contour};
        if (const auto crossing = self_crossing(contour.points))
          {
            const double area = area_of(region.paths);
            if (std::abs(std::abs(area_of(path)) - area) > 0.05 * area)
              refuse(
                place,
                "a contour crosses itself at {} m, so that it is not plain what is inside. Repair the part, and export it again.",
                to_string(*crossing));
            note("a contour that crosses itself was untangled", place, *crossing);
          }
        if (area_of(region.paths) == 0)
          note("a contour without area was left out", place, contour.points[0]);
        else if (std::any_of(regions.begin(), regions.end(), [&](const Region &other) {
                   return other.lies_in(region) && region.lies_in(other);
                 }))
          note("a repeated contour was left out", place, contour.points[0]);
        else
          regions.push_back(std::move(region));
      }

    // A contour within an odd number of others is a hole, whichever way it runs. Only well-formed
    // bodies are taken at their word, since they may overlap.
    std::vector<std::ptrdiff_t> depths;
    bool                        are_bodies = true;
    for (const Region &region : regions)
      {
        depths.push_back(std::count_if(regions.begin(), regions.end(), [&](const Region &other) {
          return &other != &region && region.lies_in(other);
        }));
        are_bodies = are_bodies && region.contour->bounds_body &&
                     (depths.back() > 0 || region.contour->sense > 0);
      }
    ClipperLib::Paths all;
    for (std::size_t r = 0; r < regions.size(); ++r)
      {
        const Region     &region = regions[r];
        const RawContour &raw    = *region.contour;
        const int nested = depths[r] % 2 == 0 ? 1 : -1, sense = are_bodies ? raw.sense : nested;
        if (raw.sense != 0 && (raw.sense != nested || signed_area(raw.points) * nested < 0))
          note(
            are_bodies ?
              "a body within another was united with it" :
              "a contour with the wrong winding was taken as an outline or a hole by how it is nested",
            place,
            raw.points[0]);
        for (ClipperLib::Path path : region.paths)
          {
            if (sense < 0)
              ClipperLib::ReversePath(path);
            all.push_back(std::move(path));
          }
      }
    all = clip(all, {}, ClipperLib::ctUnion);
    ClipperLib::CleanPolygons(all, 200); // the rounding of single precision
    return Outline(grid.loops(all, box.lower.z));
  }

  void
  ContourRepair::note(const std::string &what, const std::string &place, const Vec3 &point)
  {
    ++repairs.try_emplace(what, fmt::format("{}: near {} m", place, to_string(point)), 0)
        .first->second.second;
  }

  void
  ContourRepair::warn() const
  {
    for (const auto &[what, first] : repairs)
      logging::warn(
        fmt::format("{}, {}{}.",
                    first.first,
                    what,
                    first.second > 1 ? fmt::format(" ({} times in all)", first.second) : ""));
  }
} // namespace saiga
