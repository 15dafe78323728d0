#include <saiga/geometry/inner_edges.h>

namespace saiga
{
  namespace
  {
    /// The angles by which a wall is tried for turning outward past its edge, from the largest.
    constexpr std::array<double, 3> tried_angles{pi / 2, pi / 4, pi / 8};

    /// The solid is sought this share of the part's diameter beyond an edge. That is clear of the
    /// rounding of a file, and yet nearer than any other wall.
    constexpr double probing_distance = 1e-4;

    Vec3
    normalized(const Vec3 &vector)
    {
      return vector / norm(vector);
    }
  } // namespace

  /// A sharp notch is a gap itself. Otherwise one of the edge's faces leads to the other side.
  bool
  borders_gap(const Part &part, const InnerEdge &edge, const double width)
  {
    // The solid is sought at so many points within the width, so that a thin fin is not stepped
    // over.
    constexpr int n_steps = 24;
    // A wall that turns by more than this, clearly more than a right angle, makes a sharp notch.
    constexpr double notch_angle = 0.6 * pi;
    // The search runs at this share of the angle to a face, so that it does not find the face
    // itself. It counts a point as solid to this share of the width.
    constexpr double share_of_angle = 0.9, tolerance = 1e-6;

    if (edge.angle > notch_angle)
      return true;
    const double angle = share_of_angle * (pi - edge.angle) / 2;
    for (const double side : {-1., 1.})
      for (int step = 1; step <= n_steps; ++step)
        if (part.locate(edge.point + width * step / n_steps *
                                       (std::cos(angle) * edge.outward +
                                        side * std::sin(angle) * cross(edge.along, edge.outward)),
                        tolerance * width))
          return true;
    return false;
  }

  InnerEdges::InnerEdges(const Part &part)
    : part(part)
  {
    for (int patch = 0; patch < part.topology().n_patches() && part.stack() == nullptr; ++patch)
      for (int side = 0; side < 6; ++side)
        if (part.side_kind(patch, side) == SideKind::wall)
          find_creases(patch, side);
  }

  /// A wall is smooth within a span of its knots. It ends in an inner edge if there is solid in
  /// front of it, just past the span's end.
  void
  InnerEdges::find_creases(const int patch, const int side)
  {
    // The solid is sought at this share of a tried angle, so that a wall that turns by just that
    // angle is found. It counts a point as solid to this share of the distance.
    constexpr double share_of_angle = 0.75, tolerance = 0.01;
    // A side whose tangents span less than this, relative to the patch, has collapsed there.
    constexpr double least_span = 1e-9;

    const NurbsVolume &shape    = part.shape(patch);
    const double       distance = probing_distance * part.bounding_box().diameter();
    const int          normal   = side / 2;
    for (const Box &span : shape.spans())
      for (int end = 0; end < 4 && (side % 2 == 0 ? span.lower : span.upper)[normal] == side % 2;
           ++end)
        {
          const int across = tangents(side)[end / 2], along = tangents(side)[1 - end / 2];
          Box       line     = span;
          line.lower[normal] = line.upper[normal] = side % 2;
          line.lower[across]                      = line.upper[across] =
            (end % 2 == 0 ? span.lower : span.upper)[across];

          const auto [point, jacobian] = shape.evaluate(line.center(), span.center());
          const Vec3 area = area_normal(jacobian, side), in_wall = cross(area, jacobian[along]);
          if (norm(in_wall) <= least_span * std::pow(norm(jacobian[across]), 3))
            continue;
          const Vec3 onward = ((dot(in_wall, jacobian[across]) > 0) == (end % 2 == 1) ? 1. : -1.) *
                              normalized(in_wall);
          for (const double angle : tried_angles)
            if (part.locate(point +
                              distance * (std::cos(share_of_angle * angle) * onward +
                                          std::sin(share_of_angle * angle) * normalized(area)),
                            tolerance * distance))
              {
                creases.push_back(
                  {patch,
                   along,
                   line,
                   angle,
                   std::cos(angle / 2) * normalized(area) - std::sin(angle / 2) * onward});
                break;
              }
        }
  }

  bool
  InnerEdges::has_any(const double cell_size, const double least_size) const
  {
    if (part.stack() == nullptr)
      return !creases.empty();
    const std::vector<Slab> &slabs = part.stack()->slabs();
    Box                      box   = part.bounding_box();
    for (std::size_t s = 0; s < slabs.size(); ++s)
      {
        box.lower.z = slabs[s].bottom;
        box.upper.z = slabs[std::min(s + 1, slabs.size() - 1)].top;
        if (!in(box, cell_size, least_size).empty())
          return true;
      }
    return false;
  }

  std::vector<InnerEdge>
  InnerEdges::in(const Box &box, const double cell_size, const double least_size) const
  {
    if (part.stack() != nullptr)
      return on_stack(box, cell_size, least_size);

    std::vector<InnerEdge> found;
    for (const auto &[patch, direction, parameters, angle, outward] : creases)
      for (std::vector<Box> pieces{parameters}; !pieces.empty();)
        {
          const Box piece = pieces.back();
          pieces.pop_back();
          const auto [point, jacobian] = part.shape(patch).evaluate(piece.center());
          const double length          = norm(jacobian[direction]) * piece.size()[direction],
                       distance        = std::sqrt(box.squared_distance(point));
          if (length > piece_length * cell_size && distance < length)
            pieces.insert(pieces.end(),
                          {piece.half(direction, false), piece.half(direction, true)});
          else if (distance == 0) // each of its two walls finds the edge, so half of it counts
            found.push_back({point,
                             {patch, piece.center()},
                             normalized(jacobian[direction]),
                             outward,
                             length / 2,
                             infinity,
                             angle});
        }
    return found;
  }
} // namespace saiga
