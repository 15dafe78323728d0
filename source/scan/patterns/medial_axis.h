#pragma once

#include <saiga/geometry/outline.h>

namespace saiga
{
  /// A point of the medial axis of an outline: the centre of a disc inside it that touches its rim
  /// in two places or more. Lengths are in m.
  struct AxisPoint
  {
    Vec3   place;
    double radius;

    /// The numbers of its neighbours along the axis.
    std::vector<int> links{};

    /// How far the outline reaches past the disc, measured along the axis on the side where that is
    /// less. This is the erosion thickness. It is a share of the radius in a blunt corner, grows
    /// along a fin, and is infinite around a hole.
    double protrusion = infinity;

    /// Whether it is the middle of an island without holes.
    bool is_centre = false;
  };

  /// The medial axis of an @p outline, as a graph. Where the radius is below @p widest, its points
  /// are at most a @p step apart.
  std::vector<AxisPoint>
  medial_axis(const Outline &outline, double widest, double step);
} // namespace saiga
