#include <saiga/analytic/pulse_group.h>
#include <saiga/scan/beam_profile.h>

namespace saiga
{
  Vec3
  PulseGroup::excess_reach(const double sigmas) const
  {
    if (profile == nullptr && least_depth == most_depth &&
        (most_depth == 0 || most_depth == spot_radius))
      return {};
    Pulse shallowest = *this;
    shallowest.depth = least_depth;
    return saiga::excess_reach(shallowest, sigmas) +
           Vec3{0, 0, sigmas * (most_depth - least_depth) / 2};
  }

  void
  PulseGroup::merge(const PulseGroup &later)
  {
    // The moments of each part are moved to the common mean.
    const double share = later.energy / (energy + later.energy), rest = 1 - share,
                 dt = later.time - time;
    const Vec3 dx   = later.position - position;
    const auto mean = [&](const auto member) {
      return rest * this->*member + share * later.*member;
    };
    time_third_moment =
      mean(&PulseGroup::time_third_moment) +
      share * rest * dt * (3 * (later.time_variance - time_variance) + (rest - share) * dt * dt);
    time_variance        = mean(&PulseGroup::time_variance) + share * rest * dt * dt;
    place_variance       = mean(&PulseGroup::place_variance) + share * rest * dot(dx, dx);
    covariance_with_time = mean(&PulseGroup::covariance_with_time) + share * rest * dt * dx;

    energy += later.energy;
    time += share * dt;
    position += share * dx;
    last_time   = later.last_time;
    least_depth = std::min(least_depth, later.least_depth);
    most_depth  = std::max(most_depth, later.most_depth);
    if (least_depth < most_depth)
      depth = std::sqrt(rest * depth * depth + share * later.depth * later.depth);
  }

  void
  PulseGroup::append_pulses(std::vector<Pulse> &pulses) const
  {
    if (time_variance == 0)
      return pulses.push_back(*this);
    const double lean = time_third_moment / (2 * time_variance),
                 half = std::sqrt(lean * lean + time_variance);
    for (const double sign : {-1., 1.})
      {
        const double dt    = lean + sign * half;
        Pulse       &pulse = pulses.emplace_back(*this);
        pulse.time         = std::clamp(time + dt, first_time, last_time);
        pulse.position += (dt / time_variance) * covariance_with_time;
        pulse.energy = energy * (half - sign * lean) / (2 * half);
      }
  }
} // namespace saiga
