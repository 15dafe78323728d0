#include <saiga/analytic/deposit.h>
#include <saiga/base/gauss.h>
#include <saiga/scan/beam_profile.h>

namespace saiga
{
  namespace
  {
    /// A wall that is more than this many σ from a pulse spills nothing: beyond it lies 3e-7 of a
    /// Gaussian.
    constexpr double reach_sigmas = 5;

    /// A wall is sought this many reaches from a pulse, since one that slopes comes nearer below
    /// the rim.
    constexpr double sought_reaches = 4;

    /// What the edge from @p a to @p b adds to the mass of the plane unit Gaussian in a polygon:
    /// the integral of (1 - exp(-r²/2)) dθ / 2π.
    double
    mass_toward(const Vec3 &a, const Vec3 &b)
    {
      // The integrand changes on the scale of σ. So an edge is halved until it is at most this many
      // σ long, and then takes a few Gauss points.
      constexpr double longest_edge    = 2;
      constexpr int    points_per_edge = 5;

      const double length = norm(b - a);
      if (length == 0 || norm(nearest_on_segment({}, a, b)) > reach_sigmas)
        return std::atan2(cross(a, b).z, dot(a, b)) / (2 * pi);
      if (length > longest_edge)
        return mass_toward(a, between(a, b, 0.5)) + mass_toward(between(a, b, 0.5), b);
      double sum = 0;
      for (const GaussPoint &q : gauss_rule(points_per_edge))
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
      return (to < reach_sigmas ? std::erf(to / std::sqrt(2.)) : 1) -
             std::erf(from / std::sqrt(2.));
    }

    /// The mass of a @p pulse between the upright walls of an @p outline.
    double
    mass_within_walls(const Outline &outline, const Pulse &pulse)
    {
      // A far edge adds only the angle that it spans, and all angles together tell whether the
      // centre is inside. That is ambiguous right on a wall.
      const double sigma = pulse.spot_radius / 2;
      const Vec3   center{pulse.position.x, pulse.position.y},
        reach           = reach_sigmas * sigma * Vec3{1, 1};
      double mass       = outline.contains(center) ? 1 : 0;
      bool   is_on_wall = false;
      outline.for_each_edge_near({center - reach, center + reach}, [&](const Outline::Edge &edge) {
        const Vec3 a = (Vec3{edge.from.x, edge.from.y} - center) / sigma,
                   b = (Vec3{edge.to.x, edge.to.y} - center) / sigma;
        mass += mass_toward(a, b) - std::atan2(cross(a, b).z, dot(a, b)) / (2 * pi);
        is_on_wall = is_on_wall || norm(nearest_on_segment({}, a, b)) < 1e-3;
      });
      return is_on_wall ? mass_inside(outline, center, sigma, [](int) { return 0.; }) :
                          std::clamp(mass, 0., 1.);
    }

    double
    mass_in_stack(const Stack &stack, const Pulse &pulse)
    {
      const double down = depth_of(pulse) / 2, top = stack.slabs().back().top;
      double       mass = 0;
      for (auto slab = stack.slabs().rbegin();
           slab != stack.slabs().rend() && top - slab->top < reach_sigmas * down;
           ++slab)
        mass += mass_between((top - slab->top) / down, (top - slab->bottom) / down) *
                mass_within_walls(*slab->outline, pulse);
      return mass;
    }

    /// Whether the spilled share would be the same for any pulse within a @p distance of this one.
    bool
    is_clear_of_rim(const Part &part, const Pulse &pulse, const double distance)
    {
      const double depth = reach_sigmas * depth_of(pulse) / 2,
                   side  = distance + reach_sigmas * finest_radius(pulse) / 2 +
                          excess_reach(pulse, reach_sigmas).x;
      if (part.stack() == nullptr)
        {
          const BoxTree::Hit nearest =
            part.rim().nearest_edge(pulse.position, side + (sought_reaches - 1) * depth);
          return nearest.item < 0 ||
                 nearest.distance >
                   distance + std::hypot(side - distance, depth * part.wall_slope(nearest.item));
        }
      const std::vector<Slab> &slabs = part.stack()->slabs();
      for (auto slab = slabs.rbegin(); slab != slabs.rend() && part.top() - slab->top < depth;
           ++slab)
        if (slab->outline->nearest_edge(pulse.position, side).item >= 0)
          return false;
      return true;
    }
  } // namespace

  double
  spilled_share(const Part &part, const Pulse &pulse)
  {
    // A wall with less slope counts as upright, and one polygon serves all depths. Otherwise the
    // Gaussian is integrated over its depth, with a polygon at each of these Gauss points.
    constexpr double least_slope = 1e-6;
    constexpr int    n_depths    = 8;

    if (pulse.profile != nullptr && !is_clear_of_rim(part, pulse, 0))
      {
        Pulse unit  = pulse;
        unit.energy = 1;
        std::vector<Pulse> spots;
        append_spots(unit, 0, spots);

        double share = 0;
        for (const Pulse &spot : spots)
          share += spot.energy * spilled_share(part, spot);
        return share;
      }

    if (part.stack() != nullptr)
      return 1 - mass_in_stack(*part.stack(), pulse);
    const double sigma = pulse.spot_radius / 2, down = depth_of(pulse) / 2,
                 deepest              = std::min(reach_sigmas, (part.top() - part.bottom()) / down);
    const double       above_platform = mass_between(0, deepest);
    const BoxTree::Hit nearest        = part.rim().nearest_edge(
      pulse.position, sought_reaches * reach_sigmas * std::max(sigma, down));
    const double slope = nearest.item < 0 ? 0 : part.wall_slope(nearest.item);
    if (nearest.distance > reach_sigmas * std::hypot(sigma, down * slope) ||
        std::abs(slope) < least_slope)
      return 1 - above_platform * mass_within_walls(part.rim(), pulse);

    double inside = 0, total = 0;
    for (const GaussPoint &q : gauss_rule(n_depths))
      {
        const double depth = q.x * deepest, weight = q.weight * std::exp(-depth * depth / 2);
        inside += weight * mass_inside(part.rim(), pulse.position, sigma, [&](const int edge) {
                    return depth * down / sigma * part.wall_slope(edge);
                  });
        total += weight;
      }
    return 1 - above_platform * inside / total;
  }

  double
  append_deposits(const Part         &part,
                  const PulseTrain   &train,
                  const double        length,
                  std::vector<Pulse> &to)
  {
    // Along the rim, the spilled share counts as constant if it varies by less than this. A train
    // is halved until it does, so this bounds the error of the spilled energy.
    constexpr double share_tolerance = 2e-4;
    // The share is sampled at a train's two ends and its middle. Near the rim, that speaks only for
    // a train shorter than this many spot radii.
    constexpr double most_sampled_radii = 6;

    // Along up to this many, the share changes smoothly enough for two Gauss points.
    constexpr double most_smooth_radii = 0.5;

    if (train.count == 0)
      return 0;
    const auto   count  = double(train.count);
    const Pulse  middle = train[(count - 1) / 2];
    const double extent = (count - 1) * norm(train.advance);

    const double share      = spilled_share(part, middle);
    const auto   is_similar = [&](const double number) {
      return std::abs(spilled_share(part, train[number]) - share) < share_tolerance;
    };
    const bool is_short = extent <= most_smooth_radii * middle.spot_radius,
               varies   = extent > 0 && !is_clear_of_rim(part, middle, extent / 2) &&
                        (is_short || !(extent < most_sampled_radii * middle.spot_radius &&
                                       is_similar(0) && is_similar(count - 1)));
    if (varies && !is_short)
      {
        const double first = append_deposits(part, train.part(0, train.count / 2), length, to);
        return first + append_deposits(part, train.part(train.count / 2, train.count), length, to);
      }

    const auto n_stretches = std::int64_t(std::min(std::floor(extent / length) + 1, count));
    double     spilled     = 0;
    for (std::int64_t s = 0; s < n_stretches; ++s)
      {
        const std::int64_t from = train.count * s / n_stretches,
                           past = train.count * (s + 1) / n_stretches;
        const auto n            = double(past - from);
        for (const double sign : {-1., 1.}) // the Gauss points of n equal weights
          {
            Pulse pulse = train[double(from) + (n - 1) / 2 + sign * std::sqrt((n * n - 1) / 12)];
            const double own = varies ? spilled_share(part, pulse) : share;
            spilled += own * pulse.energy * n / 2;
            pulse.energy *= (1 - own) * n / 2;
            if (own < 1)
              to.push_back(pulse);
          }
      }
    return spilled;
  }
} // namespace saiga
