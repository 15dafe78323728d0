#pragma once

#include <optional>

#include "geometry/clipping.h"
#include "raw_layer.h"
#include "repairs.h"

namespace saiga
{
  /// A contour, and what it encloses. Its copies count, since a bore through two bodies that
  /// overlap is a hole in both.
  struct ContourRegion : RawContour
  {
    ClipperLib::Paths paths;
    Box               box;
    double            area;
    /// 1 or -1 for the way it runs. Repeats that disagree make it 0.
    int winding;
    /// Whether it is given both as an outline and as a hole, as where a plug fills a bore.
    bool is_seam = false;
    /// Where its contour crosses itself, and where the one does that it is a lobe of.
    std::optional<Vec3> crossing = {}, lobe_of = {};
    /// The regions that it lies in, from the largest to the smallest.
    std::vector<ContourRegion *> around = {};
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
      return lookup ? *lookup : lookup.emplace(std::vector<Loop>{points});
    }
  };

  /// The regions of a layer's closed contours, untangled and without repeats, and how they nest.
  class ContourRegions
  {
  public:
    /// @p box holds all @p contours.
    ContourRegions(const RawContours &contours,
                   bool               are_sections,
                   const Box         &box,
                   Repairs           &repairs);

  protected:
    /// It runs clockwise around the whole layer, and so takes one body off every point.
    static ClipperLib::Path
    backward_frame()
    {
      // Beyond every point of a ClipperGrid, and yet within Clipper's fast arithmetic.
      constexpr ClipperLib::cInt far = 1 << 29;
      return {{-far, -far}, {-far, far}, {far, far}, {far, -far}};
    }

    [[noreturn]] void
    refuse_crossing(const Vec3 &crossing) const;

    void
    note(const ContourRegion &region, const char *what) const
    {
      repairs.note(what, region.points[0]);
    }

    ClipperGrid grid;
    double      z, largest_area = 0;
    Repairs    &repairs;
    /// In the order of the file.
    std::vector<ContourRegion> regions;
    /// Those that count, from the largest to the smallest, and a tree of their boxes.
    std::vector<ContourRegion *> order;
    BoxTree                      tree;
    /// Whether any two regions that do not nest have boxes that meet.
    bool may_touch = false;

  private:
    void
    add(const RawContour &contour);

    /// Where bodies share edges, a traced loop may pass from one to another and so cross itself.
    /// This replaces the last region, if it is such a one, by simple loops that wind around the
    /// same.
    void
    divide_if_crossed();

    /// Drops or refuses what has no plain inside.
    bool
    is_sound(const ContourRegion &region) const;

    /// Also merges each repeated contour into its first copy.
    void
    find_containers();
  };

  /// Whether a faulty contour is too small to matter in a layer with the area @p layer_area.
  bool
  is_speck(const std::vector<Vec3> &points, double layer_area);

  /// The note for such a contour.
  constexpr const char *speck_was_dropped = "a speck with a faulty contour was dropped";
} // namespace saiga
