#include <saiga/geometry/staircase.h>
#include <saiga/geometry/wall_distance.h>

namespace saiga
{
  WallDistance::WallDistance(const Part &part, const double tolerance)
    : stack(staircase(part, tolerance, part.top(), {}))
  {}

  /// Goes down and up from the point. Slabs that are thin beside their distance are sampled.
  double
  WallDistance::operator()(const Vec3 &point, double limit) const
  {
    // The next slab that is tried is this many times as far up or down. So a tall stack takes a
    // number of tries that grows only with the logarithm of its slabs.
    constexpr double growth = 1.3;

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
          const double room   = std::sqrt(limit * limit - rise * rise),
                       across = slab.outline->contains(point) ?
                                  slab.outline->nearest_edge(point, room).distance :
                                  0;
          if (across < room)
            limit = std::hypot(across, rise);

          const int further = slab_at(point.z + way * growth * rise);
          s                 = way < 0 ? std::min(s - 1, further) : std::max(s + 1, further);
        }
    return limit;
  }
} // namespace saiga
