#include <saiga/geometry/stack.h>
#include <saiga/geometry/wall_distance.h>

namespace saiga
{
  WallDistance::WallDistance(const Part &part, const double tolerance)
    : part(part)
  {
    for (int patch = 0; patch < part.topology().n_patches() && part.stack() == nullptr; ++patch)
      for (int side = 0; side < 6; ++side)
        if (part.side_kind(patch, side) == SideKind::wall)
          for (Box span : part.shape(patch).spans())
            if ((side % 2 == 0 ? span.lower : span.upper)[side / 2] == side % 2)
              {
                span.lower[side / 2] = span.upper[side / 2] = side % 2;
                cover(part.shape(patch), side, span, tolerance);
              }
    tree = BoxTree(boxes);
  }

  void
  WallDistance::cover(const NurbsVolume &shape,
                      const int          side,
                      const Box         &parameters,
                      const double       tolerance)
  {
    // The heat is at the top, so a piece is at least its depth away from it. It may then be off by
    // this share of that depth.
    constexpr double share_of_depth = 0.05;

    const auto [a, b]             = tangents(side);
    const auto [center, jacobian] = shape.evaluate(parameters.center());
    const Piece piece{
      center, parameters.size()[a] * jacobian[a], parameters.size()[b] * jacobian[b]};

    Box    box;
    double deviation = 0;
    for (const double s : {0., 1.})
      for (const double t : {0., 1.})
        {
          const Vec3 corner = center + (s - 0.5) * piece.first + (t - 0.5) * piece.second;
          box.add(corner);
          deviation = std::max(
            deviation,
            norm(corner -
                 shape.evaluate(parameters.at(on_side(side, s, t)), parameters.center()).position));
        }

    if (deviation > std::max(tolerance, share_of_depth * (part.top() - box.upper.z)))
      for (const bool upper : {false, true})
        cover(shape,
              side,
              parameters.half(norm(piece.first) > norm(piece.second) ? a : b, upper),
              tolerance);
    else
      {
        pieces.push_back(piece);
        boxes.push_back(box);
      }
  }

  double
  WallDistance::Piece::distance(const Vec3 &point) const
  {
    const Vec3   ray = point - center, normal = cross(first, second);
    const double square = dot(normal, normal);
    if (2 * std::abs(dot(cross(ray, second), normal)) < square &&
        2 * std::abs(dot(cross(first, ray), normal)) < square)
      return std::abs(dot(ray, normal)) / std::sqrt(square);

    double least = infinity;
    for (const double sign : {-0.5, 0.5})
      for (const auto &[along, across] : {std::pair(first, second), std::pair(second, first)})
        least = std::min(least,
                         norm(ray - nearest_on_segment(
                                      ray, sign * across - along / 2, sign * across + along / 2)));
    return least;
  }

  double
  WallDistance::operator()(const Vec3 &point, const double limit) const
  {
    if (part.stack() != nullptr)
      return in_stack(point, limit);
    return tree
      .nearest(
        {point, point}, [&](const int i) { return pieces[i].distance(point); }, limit)
      .distance;
  }

  /// Goes down and up from the point. Slabs that are thin beside their distance are sampled.
  double
  WallDistance::in_stack(const Vec3 &point, double limit) const
  {
    // The next slab that is tried is this many times as far up or down. So a tall stack takes a
    // number of tries that grows only with the logarithm of its slabs.
    constexpr double growth = 1.3;

    const Stack             &stack   = *part.stack();
    const std::vector<Slab> &slabs   = stack.slabs();
    const auto               slab_at = [&](const double z) {
      return int(std::min(stack.slabs_between(z, z).first, slabs.size() - 1));
    };

    for (const int way : {-1, 1})
      for (int s = slab_at(point.z) + (way + 1) / 2; s >= 0 && s < int(slabs.size());)
        {
          const Slab  &slab = slabs[s];
          const double rise = std::abs(point.z - std::clamp(point.z, slab.bottom, slab.top));
          if (rise >= limit)
            break;
          const double across =
            slab.outline->contains(point) ? slab.outline->nearest_edge(point, limit).distance : 0;
          limit = std::min(limit, std::hypot(across, rise));

          const int further = slab_at(point.z + way * growth * rise);
          s                 = way < 0 ? std::min(s - 1, further) : std::max(s + 1, further);
        }
    return limit;
  }
} // namespace saiga
