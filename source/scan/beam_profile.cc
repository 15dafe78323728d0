#include <saiga/scan/beam_profile.h>

namespace saiga
{
  namespace
  {
    /// Young heat costs as many times more as it has spots.
    constexpr std::size_t most_spots = 2000;

    /// The spots may come from a plugin.
    void
    require_valid(const std::vector<Spot> &spots)
    {
      double total = 0;
      for (const Spot &spot : spots)
        total += spot.radius > 0 && norm(spot.offset) < infinity ? spot.share : infinity;
      if (!(std::abs(total - 1) < 1e-6))
        refuse("Laser/Shape", "each spot needs a radius, and their shares must add up to 1.");
      if (spots.size() > most_spots)
        refuse(
          "Laser/Shape",
          "the beam takes {} Gaussians, and the limit is {}. Give it softer edges, and check the units.",
          spots.size(),
          most_spots);
    }
  } // namespace

  void
  append_ring(const double       radius,
              const double       sigma,
              const double       share,
              const double       blur,
              std::vector<Spot> &spots)
  {
    // A ring of up to this many σ is one Gaussian with the same spread. On a wider one, n spots
    // leave a ripple of 2 exp(-n² σ² / 2 radius²), which these numbers bound.
    constexpr double widest_as_one = 0.4, spots_per_sigma = 3.6, spare_spots = 2.4;

    const double width = radius / std::hypot(sigma, blur);
    if (width <= widest_as_one)
      return spots.push_back({{}, 2 * std::sqrt(sigma * sigma + radius * radius / 2), share});

    // The count is even, so that the ring has the mirror symmetries of the axes.
    const int n = 2 * int(std::min(std::ceil((spots_per_sigma * width + spare_spots) / 2), 1e4));
    for (int i = 0; i < n; ++i)
      spots.push_back(
        {radius * Vec3{std::cos(2 * pi * i / n), std::sin(2 * pi * i / n)}, 2 * sigma, share / n});
  }

  BeamProfile::BeamProfile(const BeamShape &shape, const double spot_radius)
    : rungs{shape.spots(spot_radius, 0)}
  {
    // Beyond a blur of this many times its size, no shape has anything left to merge.
    constexpr double widest_blur = 16;

    require_valid(rungs[0]);
    for (const Spot &spot : rungs[0])
      {
        least_radius = std::min(least_radius, spot.radius);
        most_radius  = std::max(most_radius, spot.radius);
        extent       = std::max(extent, norm(spot.offset));
      }

    first_variance = least_radius * least_radius / 8;
    for (double variance = first_variance;
         rungs.back().size() > 1 && std::sqrt(variance) < widest_blur * (extent + most_radius);
         variance *= 2)
      require_valid(rungs.emplace_back(shape.spots(spot_radius, std::sqrt(variance))));
  }

  const std::vector<Spot> &
  BeamProfile::spots(const double gained_variance) const
  {
    if (gained_variance < first_variance)
      return rungs[0];
    return rungs[std::min(std::size_t(std::ilogb(gained_variance / first_variance)) + 1,
                          rungs.size() - 1)];
  }

  void
  append_spots(const Pulse &pulse, const double gained_variance, std::vector<Pulse> &pulses)
  {
    if (!pulse.profile)
      return pulses.push_back(pulse);

    for (const Spot &spot : pulse.profile->spots(gained_variance))
      {
        Pulse &one = pulses.emplace_back(pulse);
        one.position += spot.offset;
        one.energy *= spot.share;
        one.spot_radius = spot.radius;
        one.depth       = depth_of(pulse);
        one.profile     = nullptr;
      }
  }

  Vec3
  excess_reach(const Pulse &pulse, const double sigmas)
  {
    const double finest = finest_radius(pulse),
                 widest = pulse.profile ? pulse.profile->most_radius : pulse.spot_radius,
                 side =
                   (pulse.profile ? pulse.profile->extent : 0) + sigmas * (widest - finest) / 2;
    return {side, side, sigmas * (depth_of(pulse) - finest) / 2};
  }
} // namespace saiga
