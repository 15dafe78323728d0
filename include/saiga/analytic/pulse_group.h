#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  /// Consecutive pulses of one beam, known by the moments of their energy in time and space.
  struct PulseGroup
  {
    int    beam        = 0;
    double spot_radius = 0, energy = 0, first_time = 0, last_time = 0;
    double mean_time = 0, time_variance = 0, time_third_moment = 0;
    Vec3   center, covariance_with_time;
    double place_variance = 0;

    /// The mean of the depths' squares, and the least and the greatest depth. They are 0 for round
    /// pulses.
    double squared_depth = 0, least_depth = 0, most_depth = 0;

    const BeamProfile *profile = nullptr;

    /// See saiga::finest_radius().
    double
    finest_radius() const
    {
      return least_depth > 0 ? std::min(spot_radius, least_depth) : spot_radius;
    }

    /// See saiga::excess_reach().
    Vec3
    excess_reach(double sigmas) const;

    static PulseGroup
    of(const Pulse &pulse);
    static PulseGroup
    merged(const PulseGroup &a, const PulseGroup &b);

    /// The variance of the places about the straight line at constant speed that fits them best.
    double
    scatter() const;

    /// The least σ² of the youngest pulse for which append_pulses() may stand for the group, whose
    /// length is then about @p merge_length times σ.
    double
    compact_variance(double diffusivity, double merge_length) const;

    /// Two pulses on that line, at the Gauss points of the energy in time. They keep the energy,
    /// the centre and the spread, and for a straight track all third moments.
    void
    append_pulses(std::vector<Pulse> &pulses) const;
  };

} // namespace saiga
