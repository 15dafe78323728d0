#include <saiga/analytic/spill.h>
#include <saiga/base/gauss.h>

namespace saiga
{
  namespace
  {
    /// In σ. Beyond it lies 3e-7 of a Gaussian.
    constexpr double reach = 5;

    /// What the edge from @p a to @p b adds to the mass of the plane unit Gaussian in a polygon:
    /// the integral of (1 - exp(-r²/2)) dθ / 2π.
    double
    mass_toward(const Vec3 &a, const Vec3 &b)
    {
      const double length = norm(b - a);
      if (length == 0 || norm(nearest_on_segment({}, a, b)) > reach)
        return std::atan2(cross(a, b).z, dot(a, b)) / (2 * pi);
      if (length > 2)
        return mass_toward(a, between(a, b, 0.5)) + mass_toward(between(a, b, 0.5), b);
      double sum = 0;
      for (const GaussPoint &q : gauss_rule(5))
        {
          const Vec3   x      = between(a, b, q.x);
          const double square = std::max(dot(x, x), 1e-30);
          sum -= q.weight * std::expm1(-square / 2) / square;
        }
      return sum * cross(a, b).z / (2 * pi);
    }

    /// The mass inside an outline whose edges are moved outward by `growth(edge)`, in σ.
    template <typename Growth>
    double
    mass_inside(const Outline &outline,
                const Vec3    &center,
                const double   sigma,
                const Growth  &growth)
    {
      double mass = 0;
      int    edge = 0;
      for (const Loop &loop : outline.loops())
        {
          Vec3 first, last;
          for (std::size_t i = 0; i < loop.size(); ++i, ++edge)
            {
              const Vec3 along = loop[(i + 1) % loop.size()] - loop[i];
              const Vec3 shift = (growth(edge) / norm(along)) * Vec3{along.y, -along.x};
              const Vec3 from  = Vec3{loop[i].x - center.x, loop[i].y - center.y} / sigma + shift,
                         to    = from + along / sigma;
              mass +=
                mass_toward(from, to) + (i > 0 && (growth(edge - 1) != 0 || growth(edge) != 0) ?
                                           mass_toward(last, from) :
                                           0);
              first = i == 0 ? from : first;
              last  = to;
            }
          mass += mass_toward(last, first);
        }
      return std::clamp(mass, 0., 1.);
    }

    /// The mass between two depths, which are in σ.
    double
    mass_between(const double from, const double to)
    {
      return (to < reach ? std::erf(to / std::sqrt(2.)) : 1) - std::erf(from / std::sqrt(2.));
    }

    /// The mass between upright walls, of which the nearest is @p clearance away.
    double
    mass_within_walls(const Outline &outline, const Pulse &pulse, const double clearance)
    {
      const double sigma = pulse.spot_radius / 2;
      if (clearance >= reach * sigma)
        return outline.contains(pulse.position) ? 1 : 0;
      return mass_inside(outline, pulse.position, sigma, [](int) { return 0.; });
    }

    double
    mass_in_stack(const Stack &stack, const Pulse &pulse)
    {
      const double sigma = pulse.spot_radius / 2, top = stack.slabs().back().top;
      double       mass = 0;
      for (auto slab = stack.slabs().rbegin();
           slab != stack.slabs().rend() && top - slab->top < reach * sigma;
           ++slab)
        mass += mass_between((top - slab->top) / sigma, (top - slab->bottom) / sigma) *
                mass_within_walls(
                  *slab->outline,
                  pulse,
                  slab->outline->nearest_edge(pulse.position, 2 * reach * sigma).distance);
      return mass;
    }
  } // namespace

  bool
  is_clear_of_rim(const Part &part, const Pulse &pulse, const double distance)
  {
    const double depth = reach * pulse.spot_radius / 2;
    if (part.stack() == nullptr)
      {
        const BoxTree::Hit nearest = part.rim().nearest_edge(pulse.position, distance + 4 * depth);
        return nearest.item < 0 ||
               nearest.distance > distance + depth * std::hypot(1., part.wall_slope(nearest.item));
      }
    const std::vector<Slab> &slabs = part.stack()->slabs();
    for (auto slab = slabs.rbegin(); slab != slabs.rend() && part.top() - slab->top < depth; ++slab)
      if (slab->outline->nearest_edge(pulse.position, distance + depth).item >= 0)
        return false;
    return true;
  }

  double
  spilled_share(const Part &part, const Pulse &pulse)
  {
    if (part.stack() != nullptr)
      return 1 - mass_in_stack(*part.stack(), pulse);
    const double sigma                = pulse.spot_radius / 2,
                 deepest              = std::min(reach, (part.top() - part.bottom()) / sigma);
    const double       above_platform = mass_between(0, deepest);
    const BoxTree::Hit nearest        = part.rim().nearest_edge(pulse.position, 4 * reach * sigma);
    const double       slope          = nearest.item < 0 ? 0 : part.wall_slope(nearest.item);
    if (nearest.distance > reach * sigma * std::hypot(1., slope) || std::abs(slope) < 1e-6)
      return 1 - above_platform * mass_within_walls(part.rim(), pulse, nearest.distance);

    double inside = 0, total = 0;
    for (const GaussPoint &q : gauss_rule(8))
      {
        const double depth = q.x * deepest, weight = q.weight * std::exp(-depth * depth / 2);
        inside += weight * mass_inside(part.rim(), pulse.position, sigma, [&](const int edge) {
                    return depth * part.wall_slope(edge);
                  });
        total += weight;
      }
    return 1 - above_platform * inside / total;
  }
} // namespace saiga
