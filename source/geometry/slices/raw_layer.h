#pragma once

#include "geometry/polylines.h"

namespace saiga
{
  /// A part has at most this many layers, which are 2 m at 20 µm each. More come from a wrong unit
  /// or a damaged file.
  constexpr double most_part_layers = 100'000;

  /// A polyline of a layer. It is closed if its last point is its first.
  struct RawContour
  {
    std::vector<Vec3> points;
    /// 1 if it is said to be an outline, -1 for a hole, and 0 if that is not known.
    int sense = 0;
    /// The number that the file gives to its body.
    int body = 0;
    /// How often the file gives all of it.
    int copies = 1;
  };

  using RawContours = std::vector<RawContour>;
  using Edges       = std::vector<Outline::Edge>;

  inline Box
  box_of(const RawContour &contour)
  {
    return box_of(contour.points);
  }

  /// What a body does to the solid that is there before it.
  enum class Operation
  {
    unite,
    subtract,
    intersect
  };

  /// One layer as a file gives it, before any repair. All its points have the same z.
  struct RawLayer
  {
    double top = 0;
    /// Where the layer cuts the facets of a surface. Each edge has its facet's inside on the left.
    Edges section;
    /// The polylines that are marked as outlines or holes, and those that are marked as open.
    RawContours contours, lines;
    Edges       hatches;
    /// Where it cuts the surfaces that are walls themselves.
    Edges sheets;
    /// Where it cuts lattices. These loops may overlap, but need no repair.
    std::vector<Loop> beams;

    /// The sections of further bodies, which are applied to all that in turn.
    std::vector<RawLayer> operands;
    /// What it does as an operand.
    Operation operation = Operation::unite;
  };

  /// The layers of a file, from the bottom up.
  struct RawPart
  {
    std::string           name;
    double                bottom = 0;
    std::vector<RawLayer> layers;
    /// Whether the layers are sections of facets, and not a slicer's own.
    bool is_faceted = false;
  };

  /// Points of a layer that are nearer than this were one before the file rounded them.
  inline double
  rounding_in(const Box &box)
  {
    // Files keep about six digits of a layer's size, and single precision seven of a coordinate.
    constexpr double share_of_size = 1e-6, share_of_coordinate = 1e-7;

    const double farthest = std::max({-box.lower.x, -box.lower.y, box.upper.x, box.upper.y});
    return share_of_size * box.diameter() + share_of_coordinate * farthest;
  }
} // namespace saiga
