#include <saiga/analytic/pulse_field.h>
#include <saiga/windows/nonlinear/source_samples.h>

#include "point_kernels.h"

namespace saiga
{
  SourceSamples::SourceSamples(const RecentSources &heat,
                               const WindowPoints  &points,
                               const StepGrid      &steps)
    : heat(heat)
    , points(points)
    , start(steps.start)
    , span(steps.span())
  {
    // A pulse is old if it fired this many spans before the start. A field changes on the scale of
    // its age, so the parabola then has it to a few thousandths.
    constexpr double least_age = 1.5;

    if (start - least_age * span < heat.since)
      return;

    cut = start - least_age * span;
    old.reset(3, points.size());
    for (int row = 0; row < 3; ++row)
      add(start + span * row / 2, {0, 0, 0, true}, {-infinity, cut}, old[row]);
  }

  void
  SourceSamples::add(const double     time,
                     const Smoothing &smoothing,
                     PulseChoice      choice,
                     float *const     values) const
  {
    // Groups of twice the usual length give the field to about 1 %, and the excess is a fraction of
    // it.
    constexpr double rough_leniency = 4;

    const auto [across, down, ramp, is_rough] = smoothing;
    choice.leniency                           = is_rough ? rough_leniency : 1;
    choice.least_variance                     = down * down;

    // The smoothing sideways may be wider, and reach the points from further away.
    const double extra = std::sqrt(PulseTree::squared_reach) * (across - down);
    const Box region{points.box.lower - Vec3{extra, extra}, points.box.upper + Vec3{extra, extra}};

    std::vector<PulseField> fields;
    for (const Pulse &pulse : heat.near({region, time - ramp / 2, time + ramp / 2}, choice))
      {
        PulseField field = field_of(pulse, heat.material, time, across * across, down * down);
        if (ramp > 0)
          field.amplitude *= std::clamp((time - pulse.time) / ramp + 0.5, 0., 1.);
        if (field.amplitude != 0 &&
            0.5 / field.vertical_sharpness < heat.platform.drained_variance())
          fields.push_back(field);
      }
    if (!fields.empty())
      points.add_fields(fields, values);
  }

  void
  SourceSamples::sample(const double time, const Smoothing &smoothing, float *const values) const
  {
    if (const auto x = float(2 * (time - start) / span - 1); old.rows() > 0)
      {
        const SparseRows parabola{{0, 3}, {0, 1, 2}, {x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2}};
        point_kernels().combine_rows(parabola, old[0], old.stride(), values);
      }
    else
      std::fill_n(values, points.size(), 0.F);
    add(time, smoothing, {cut}, values);
  }
} // namespace saiga
