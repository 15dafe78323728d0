#pragma once

#include <saiga/scan/pulse_stream.h>

namespace saiga
{
  /// Consecutive pulses of one beam, known by the moments of their energy in time and space. As a
  /// Pulse it has all their energy, at their mean time and position, and with the root of the mean
  /// of their depths' squares.
  struct PulseGroup : Pulse
  {
    double first_time = 0, last_time = 0;
    /// They are 0 for round pulses.
    double least_depth = 0, most_depth = 0;
    double time_variance = 0, time_third_moment = 0, place_variance = 0;
    Vec3   covariance_with_time{};

    /// See saiga::finest_radius().
    double
    finest_radius() const
    {
      return least_depth > 0 ? std::min(spot_radius, least_depth) : spot_radius;
    }

    /// See saiga::excess_reach().
    Vec3
    excess_reach(double sigmas) const;

    /// Takes in a group that comes @p later.
    void
    merge(const PulseGroup &later);

    /// Two pulses on the straight line at constant speed that fits the places best, at the Gauss
    /// points of the energy in time. They keep the energy, the centre and the spread, and for a
    /// straight track all third moments.
    void
    append_pulses(std::vector<Pulse> &pulses) const;
  };
} // namespace saiga
