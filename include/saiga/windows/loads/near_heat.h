#pragma once

#include <saiga/analytic/continuous_beam.h>
#include <saiga/analytic/near_pulses.h>
#include <saiga/windows/loads/recent_sources.h>

namespace saiga
{
  /// T̃ in a box of space and time, from few pulses.
  class NearHeat
  {
  public:
    /// With a @p beam for the same times, which must outlive us, T̃ is that beam's. No ripple() will
    /// be asked for with more than the @p longest_ramp.
    NearHeat(const RecentSources  &young,
             const SpaceTimeBox   &box,
             const ContinuousBeam *beam,
             double                longest_ramp);

    /// Unless it is asked for, the gradient may be wrong.
    Sample
    at(const Vec3 &point, const double time, const bool with_gradient = false) const
    {
      return beam != nullptr ? beam->at(pulses, point, time, with_gradient) :
                               pulses.sum(point, time, time + time_slack(time), with_gradient);
    }

    /// The part of T̃ there that the NonlinearTerm has not seen, since it lets each pulse set in
    /// over a @p ramp. It is enthalpy that no excess has been taken from. Zero for constant
    /// properties.
    double
    ripple(const Vec3 &point, double time, double ramp) const;

    const Material &material;

  private:
    const ContinuousBeam *beam;
    NearPulses            pulses;

    /// Those that make a ripple, in the order of time.
    std::vector<Pulse> fresh;
  };
} // namespace saiga
