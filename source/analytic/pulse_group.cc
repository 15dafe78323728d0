#include <saiga/analytic/pulse_group.h>
#include <saiga/scan/beam_profile.h>

namespace saiga
{
  PulseGroup
  PulseGroup::of(const Pulse &pulse)
  {
    return {pulse.beam,
            pulse.spot_radius,
            pulse.energy,
            pulse.time,
            pulse.time,
            pulse.time,
            0,
            0,
            pulse.position,
            {},
            0,
            pulse.depth * pulse.depth,
            pulse.depth,
            pulse.depth,
            pulse.profile};
  }

  Vec3
  PulseGroup::excess_reach(const double sigmas) const
  {
    if (profile == nullptr && least_depth == most_depth &&
        (most_depth == 0 || most_depth == spot_radius))
      return {};
    const auto of_depth = [&](const double depth) {
      return saiga::excess_reach({0, {}, 0, spot_radius, beam, 0, 0, depth, profile}, sigmas);
    };
    const Vec3 shallowest = of_depth(least_depth);
    return {shallowest.x, shallowest.y, shallowest.z + sigmas * (most_depth - least_depth) / 2};
  }

  PulseGroup
  PulseGroup::merged(const PulseGroup &a, const PulseGroup &b)
  {
    const double energy = a.energy + b.energy, share = b.energy / energy;
    PulseGroup   sum{a.beam,
                   a.spot_radius,
                   energy,
                   a.first_time,
                   b.last_time,
                   a.mean_time + share * (b.mean_time - a.mean_time),
                   0,
                   0,
                   between(a.center, b.center, share),
                   {},
                   0,
                   a.squared_depth + share * (b.squared_depth - a.squared_depth),
                   std::min(a.least_depth, b.least_depth),
                   std::max(a.most_depth, b.most_depth),
                   a.profile};
    for (const PulseGroup *part : {&a, &b})
      {
        const double weight = part->energy / energy, dt = part->mean_time - sum.mean_time;
        const Vec3   dx = part->center - sum.center;
        sum.time_variance += weight * (part->time_variance + dt * dt);
        sum.time_third_moment +=
          weight * (part->time_third_moment + dt * (3 * part->time_variance + dt * dt));
        sum.covariance_with_time += weight * (part->covariance_with_time + dt * dx);
        sum.place_variance += weight * (part->place_variance + dot(dx, dx));
      }
    return sum;
  }

  double
  PulseGroup::scatter() const
  {
    return place_variance - (time_variance > 0 ?
                               dot(covariance_with_time, covariance_with_time) / time_variance :
                               0);
  }

  double
  PulseGroup::compact_variance(const double diffusivity, const double merge_length) const
  {
    // The error of two Gauss points grows with the fourth power of a group's length and duration,
    // and with the first power of its scatter. These weights set the last two against the length,
    // whose square is 12 times the variance of the places.
    constexpr double duration_weight = 6, scatter_weight = 1e3;

    // Pulses of different depths merge once their σ² downward differ by less than a tenth.
    constexpr double depth_weight = 6;

    const double square = merge_length * merge_length;
    return std::max({12 * place_variance,
                     duration_weight * merge_length * diffusivity * (last_time - first_time),
                     scatter_weight * scatter() / square,
                     depth_weight * (most_depth * most_depth - least_depth * least_depth)}) /
           square;
  }

  void
  PulseGroup::append_pulses(std::vector<Pulse> &pulses) const
  {
    const double depth = least_depth == most_depth ? most_depth : std::sqrt(squared_depth);
    if (time_variance == 0)
      {
        pulses.push_back({mean_time, center, energy, spot_radius, beam, 0, 0, depth, profile});
        return;
      }
    const double lean = time_third_moment / (2 * time_variance),
                 half = std::sqrt(lean * lean + time_variance);
    for (const double sign : {-1., 1.})
      {
        const double dt = lean + sign * half;
        pulses.push_back({std::clamp(mean_time + dt, first_time, last_time),
                          center + (dt / time_variance) * covariance_with_time,
                          energy * (half - sign * lean) / (2 * half),
                          spot_radius,
                          beam,
                          0,
                          0,
                          depth,
                          profile});
      }
  }

} // namespace saiga
