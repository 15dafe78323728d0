#pragma once

#include <saiga/windows/loads/recent_sources.h>
#include <saiga/windows/nonlinear/window_points.h>

namespace saiga
{
  /// T̃ at the points of a window, at any time of a span.
  class SourceSamples
  {
  public:
    /// What points and steps cannot resolve is smoothed, so that they still find all of its energy.
    struct Smoothing
    {
      /// The least σ sideways and downward, in m.
      double across, down;

      /// A pulse sets in evenly over this time around its firing, in s.
      double ramp;

      /// Whether the ripple of groups that are merged early does no harm.
      bool is_rough;
    };

    /// Points find all the energy of a Gaussian whose σ is this share of their spacing.
    static constexpr double least_sigma = 0.55;

    /// The @p heat and the @p points must outlive us.
    SourceSamples(const RecentSources &heat, const WindowPoints &points, const StepGrid &steps);

    /// Sets the @p values at the points to T̃ at a @p time.
    void
    sample(double time, const Smoothing &smoothing, float *values) const;

  private:
    void
    add(double time, const Smoothing &smoothing, PulseChoice choice, float *values) const;

    const RecentSources &heat;
    const WindowPoints  &points;
    double               start, span;

    /// The pulses that fired before this time are old. Their field is a parabola in time through
    /// the rows of `old`, which are for the start, the middle and the end.
    double       cut = -infinity;
    Dense<float> old;
  };
} // namespace saiga
